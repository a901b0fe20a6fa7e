import { expect, test } from "vitest";
import { parseNamelists } from "../../../src-core/languages/namelist/parser.js";
import { ph } from "../../../src-core/languages/qe/index.js";
import { Source } from "../../../src-core/languages/source.js";
import { analyse, checkRule } from "../../support/language.js";

test.each([
  ["&system\n/\n$CELL\nK_POINTS gamma\n", ["system"]],
  ["&system\n/\n$CELL_PARAMETERS\n", ["system"]],
  ["&system\n $CELL\n nat = 2\n/\n", ["system"]],
  ["$system\n ! atoms\n nat = 2\n$end\n$cell\n$end\n", ["system", "cell"]],
])("in %j only a $NAME with settings of its own opens a namelist", (text, names) => {
  expect(parseNamelists(new Source("", text)).groups.map(({ name }) => name)).toEqual(names);
});

const phonons = (body) => `title\n&inputph\n ${body}\n/\n0 0 0\n`;

test("a derived type may be set as a whole", () => {
  const { input, diagnostics } = analyse(
    ph,
    phonons("dvscf_star = .true., , 'rotated', 'cartesian'\n drho_star = T T"),
  );
  expect(diagnostics).toEqual([]);
  expect(["dvscf_star%open", "dvscf_star%pat", "drho_star%pat"].map((name) => input.isOn(name))).toEqual([
    true,
    false,
    true,
  ]);
  expect(input.string("dvscf_star%basis").value).toBe("cartesian");
  checkRule(ph, "namelist/too-many-values", phonons("dvscf_star = «2*T»"));
  checkRule(ph, "namelist/wrong-type", phonons("dvscf_star = T, «'rotated'»"));
  checkRule(ph, "namelist/too-many-values", phonons("dvscf_star = T, T, 'a', 'modes', 'b', «'c'»"));
});
