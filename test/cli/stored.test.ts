import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { examples } from "../../src-core/jobs/examples.js";
import { previewPaths } from "../../src-core/jobs/previews/preview.js";
import { survey } from "../../src-core/jobs/stored/survey.js";
import { migdal } from "../support/command.js";
import { temporaryFolder } from "../support/files.js";

test.each(examples)(
  "the example $id runs, and its result reopens as a picture of unchanged inputs",
  ({ id, input }) => {
    const folder = temporaryFolder();
    expect(migdal(folder, "example", id).status).toBe(0);
    expect(migdal(folder, "run", `${id}/${input}`).status).toBe(0);
    const { figure } = previewPaths([path.join(folder, id, "migdal-out", input, "result.json")]);
    expect(figure.panels.length + Number(figure.scene !== undefined)).toBeGreaterThan(0);
    expect(figure.numbers).not.toEqual([]);
    expect(figure.notices.join()).not.toContain("Since this run");
  },
);

test("a stored Converge reopens with λ against the smearing", () => {
  const folder = temporaryFolder();
  migdal(folder, "example", "pb-restart");
  const { json } = migdal(
    folder,
    "run",
    "pb-restart/epw.in",
    "--converge",
    "smearing",
    "--values",
    "0.1,0.2",
    "--json",
  );
  const [{ x, y }] = previewPaths([path.join(folder, "pb-restart/migdal-out/epw.in/pb.convergence")]).figure.panels[0]
    .series;
  expect([[...x], [...y]]).toEqual([[0.1, 0.2], json.results.steps.map(({ lambda }) => lambda)]);
  // EPW 6.0 gives 1.2901102 at 0.2 eV.
  expect(y[1]).toBeCloseTo(1.29, 3);
});

test("a result knows its input through --out and --set, and says what has changed", () => {
  const folder = temporaryFolder({ "arpes/mine.txt": "" });
  migdal(folder, "example", "arpes");
  const [input, result] = ["arpes-2/CONF3.INI", "elsewhere/result.json"].map((name) => path.join(folder, name));
  migdal(folder, "run", input, "--out", "elsewhere", "--set", "ALPHA=500");
  const changes = () => survey([result, input]).map(({ file, results }) => [file, results[0].changes]);
  expect(changes()).toEqual([[input, undefined]]);
  fs.appendFileSync(input, "\n");
  fs.rmSync(path.join(folder, "arpes-2/dispersion.txt"));
  expect(changes()).toEqual([[input, "CONF3.INI has changed, dispersion.txt is not there"]]);
});

test("a result.json with only the keys that format 1 demands opens, and a newer format is named", () => {
  const folder = temporaryFolder();
  migdal(folder, "example", "pb");
  migdal(folder, "run", "pb/pb.isome.toml");
  const file = path.join(folder, "pb/migdal-out/pb.isome.toml/result.json");
  const record = { ...JSON.parse(fs.readFileSync(file, "utf8")), inputPath: undefined };
  fs.writeFileSync(file, JSON.stringify(record));
  const { inspection, figure } = previewPaths([file]);
  expect(inspection.results).toEqual(record.results);
  expect(figure.notices).toEqual(record.warnings);
  fs.writeFileSync(file, JSON.stringify({ ...record, formatVersion: 2 }));
  expect(() => previewPaths([file])).toThrow("from a newer Migdal");
});
