// Against EPW 5.3.1 on the small restart sets of test/fixtures/epw-restart.
import { expect, test } from "vitest";
import { projectPath } from "../../support/files.js";
import { interpolated, largestError, printedError, rowsIn, textOf } from "../../support/interpolation.js";

const tolerance = 1e-4;

function fixture(set, name) {
  const file = (own) => projectPath("test/fixtures/epw-restart", set, own);
  const run = interpolated(file(`${name}.in`));
  const expected = textOf(file(`${name}.out`));
  const [[fermiLevelEV]] = rowsIn(expected, /Ef = +-?\d/);
  expect(Math.abs(run.results.fermiLevelEV - fermiLevelEV)).toBeLessThan(1e-6);
  return { ...run, file, expected };
}

test.each([
  ["use_ws with four centres", "semicore", "vertex"],
  ["use_ws with two atoms and the dipole term", "polar", "vertex"],
  ["lifc with Born charges", "polar", "constants"],
  ["spinors, with a scissor", "spinors", "vertex"],
])("|g|: %s", (_, set, name) => {
  const run = fixture(set, name);
  expect(printedError(run.text(), run.expected, "vertex")).toBeLessThan(tolerance);
});

test("linewidths with occupations, at two smearings and temperatures, above skipped bands", () => {
  const run = fixture("semicore", "widths");
  for (const kind of ["widths", "transportWidths"])
    expect(printedError(run.text(), run.expected, kind), kind).toBeLessThan(tolerance);
  // EPW adds each smearing's nesting function to that of the one before.
  const [ours, theirs] = [run.text(), run.expected].map((text) => rowsIn(text, /Nesting function \(q\)/).flat());
  expect(largestError([[0, 1, 2].flatMap((q) => [ours[q], ours[q] + ours[q + 3]])], [theirs], 0)).toBeLessThan(
    tolerance,
  );
});

test("the electrons' self-energy by mode, with cold smearing", () => {
  const run = fixture("semicore", "electrons");
  expect(printedError(run.text(), run.expected, "selfEnergy")).toBeLessThan(tolerance);
  const name = "linewidth.elself.300.000K";
  const [ours, theirs] = [run.text(name), textOf(run.file(name))];
  expect(ours.split("\n", 2)).toEqual(theirs.split("\n", 2));
  // Single modes and bands depend on the basis of a degenerate level; each k's sum does not.
  const sums = (text) => [
    rowsIn(text).reduce((all, [k, , , , width]) => Object.assign(all, { [k - 1]: (all[k - 1] ?? 0) + width }), []),
  ];
  expect(largestError(rowsIn(ours), rowsIn(theirs), [0, 0, 1e-9, 0])).toBe(0);
  expect(largestError(sums(ours), sums(theirs), 1e-9)).toBeLessThan(tolerance);
});

test("λ of spinors, with Fermi-Dirac smearing", () => {
  const { results, expected } = fixture("spinors", "coupling");
  const printed = [/coupling strength/, /^\s*DOS\(states/].map(
    (line) => rowsIn(expected.replace(/(\d)D/g, "$1E"), line)[0],
  );
  expect(largestError([[results.lambda], [results.dosPerEV]], printed, 1e-7)).toBeLessThan(tolerance);
});
