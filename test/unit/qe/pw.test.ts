import { describe, expect, test } from "vitest";
import { pw, pwSettings } from "../../../src-core/languages/qe/index.js";
import { evaluate } from "../../../src-core/languages/qe/pw/expression.js";
import { isError } from "../../../src-core/languages/rule.js";
import { applyEdits } from "../../../src-core/languages/source.js";
import { analyse, checkRule, useFeature } from "../../support/language.js";
import { recognised, testRules, testSnippetsAndMutations } from "./support.js";

const silicon = `&control
/
&system
 ibrav = 2, celldm(1) = 10.2, nat = 2, ntyp = 1, ecutwfc = 20
/
&electrons
/
ATOMIC_SPECIES
Si 28.086 Si.upf
ATOMIC_POSITIONS alat
Si 0 0 0
Si 0.25 0.25 0.25
K_POINTS automatic
4 4 4 0 0 0
`;
const edit = (from, to, text = silicon) => text.replace(from, to);
const control = (body, text = silicon) => edit("&control", `$&\n ${body}`, text);
const system = (body, text = silicon) => edit("ecutwfc = 20", `$&\n ${body}`, text);
const electrons = (body) => edit("&electrons", `$&\n ${body}`);
const relax = (body) => control("calculation = 'relax'", edit("ATOMIC_SPECIES", `&ions\n ${body}\n/\n$&`));
const kPoints = (card) => edit(/K_POINTS[^]*/, `K_POINTS ${card}\n`);
const cell = (unit, rows = "5 0 0\n0 5 0\n0 0 5") => `CELL_PARAMETERS ${unit}\n${rows}\n`;
const smeared = "occupations = 'smearing', degauss = 0.01";
const [old, current] = [{ pinned: { epw: "5.3" } }, { pinned: { epw: "6.0" } }];
const settings = (text) => pwSettings(analyse(pw, text).input);
const near = (values) => values.map((value) => expect.closeTo(value, 9));

describe("rules", () => {
  testRules(pw, current, [
    ["pw/negative-value", system("nbnd = «-1»"), "-1", "8"],
    ["pw/value-not-positive", control("iprint = «0»"), "«0»", "1"],
    ["pw/wavefunction-cutoff", edit("20", "«0.5»"), "0.5", "50"],
    ["pw/no-cutoff", edit("20", "«0»"), "«0»", "50"],
    ["pw/density-cutoff", system("ecutrho = «20»"), "«20»", "80"],
    ["pw/low-density-cutoff", system("ecutrho = «60»"), "60", "80"],
    ["pw/exchange-cutoff", system("ecutfock = «10»"), "«10»", "40"],
    ["pw/unknown-isolation", system("assume_isolated = «'2d'»"), "2d", "2D"],
    ["pw/ppcg-removed", electrons("diagonalization = «'ppcg'»"), "ppcg", "cg"],
    ["pw/smearing-needs-width", system("occupations = «'smearing'»"), "»", ", degauss = 0.01"],
    ["pw/unknown-smearing", system(`${smeared}, smearing = «'Cold'»`), "Cold", "MV"],
    ["pw/smearing-not-used", system("degauss = «0.01»"), "degauss", smeared + ", degauss"],
    ["pw/tetrahedra-need-grid", system("occupations = «'tetrahedra'»", kPoints("\n1\n0 0 0 1")), "tetrahedra", "fixed"],
    ["pw/berry-phase-needs-insulator", control("lberry = «T»", system(smeared)), smeared, ""],
    ["pw/noncolin-with-nspin", system("nspin = «2», noncolin = T"), "«2»", "1"],
    ["pw/spin-orbit-needs-noncolin", system("lspinorb = «T»"), "»", ", noncolin = T"],
    ["pw/spinors-at-gamma", system("noncolin = «T»", kPoints("gamma")), "«T»", "F"],
    ["pw/magnetisation-needs-nspin", system("tot_magnetization = «0»"), "»", ", nspin = 2"],
    ["pw/no-starting-magnetisation", system(`${smeared}, nspin = «2»`), "»", ", starting_magnetization(1) = 0"],
    ["pw/fixed-occupations-with-spin", system("nspin = «2»"), "»", ", tot_magnetization = 2"],
    ["pw/constraint-needs-spin", system("constrained_magnetization = «'atomic'»"), "»", ", nspin = 2"],
    [
      "pw/constraint-needs-target",
      system("constrained_magnetization = «'atomic'»"),
      "»",
      ", starting_magnetization = 1",
    ],
    [
      "pw/tetrahedra-need-grid",
      system("occupations = «'tetrahedra'»", kPoints("gamma")),
      "gamma",
      "automatic\n1 1 1 0 0 0",
    ],
    ["pw/old-hubbard-input", system("Hubbard_U(1) = «4»"), "«4»", "0"],
    ["pw/dynamics-for-calculation", relax("ion_dynamics = «'verlet'»"), "relax", "md"],
    ["pw/gate", control("gate = «T»"), "ibrav", "tot_charge = 1, ibrav"],
    ["pw/vcut-with-extrapolation", system("exxdiv_treatment = «'vcut_ws'»"), "»", ", x_gamma_extrapolation = F"],
    ["pw/makov-payne-needs-cubic", system("assume_isolated = «'mp'», ibrav = 4"), "ibrav = 4", ""],
    ["pw/no-such-type", system("starting_magnetization(2) = «1»"), "(2)", "(1)"],
    ["pw/atom-count", edit("ntyp = 1", "ntyp = «11»"), "11", "1"],
    ["pw/unknown-lattice", edit("ibrav = 2", "ibrav = «15»"), "15", "-13"],
    ["pw/two-cells", edit("ibrav = 2", "ibrav = «2»") + cell("alat"), "«2»", "0"],
    ["pw/celldm-and-a", system("A = «5.4»"), "10.2", "0"],
    ["pw/lattice-parameter-twice", system("ibrav = 0", edit("10.2", "«$&»")) + cell("bohr"), "bohr", "alat"],
    ["pw/no-lattice-parameter", edit("2, celldm(1) = 10.2", "«2»"), "»", ", A = 5.4"],
    ["pw/space-group", system("space_group = «227»"), "POSITIONS alat", "POSITIONS crystal_sg"],
    ["pw/lattice-parameters", edit("ibrav = 2", "ibrav = «4»"), "»", ", celldm(3) = 1.6"],
    ["pw/flat-cell", silicon + "«CELL_PARAMETERS»\n1 0 0\n0 1 0\n1 1 0\n", "1 1 0", "1 1 1"],
    ["pw/atoms-overlap", edit("Si 0.25 0.25 0.25", "«Si 0.5 0.5 0»"), "alat", "crystal"],
    ["pw/card-not-read", edit("K_POINTS", "«KPOINTS»"), "KPOINTS", "k_points"],
    ["pw/card-not-read", edit("K_POINTS automatic", "«K_POINTS»{automatic}"), "{", " {"],
    ["pw/card-not-read", edit("&electrons", "«K_POINTS» gamma\n$&"), "«K_POINTS» gamma", ""],
    ["pw/missing-card", edit("ibrav = 2", "ibrav = «0»"), "K_POINTS", "$LATTICE\nK_POINTS"],
    ["pw/missing-card", edit("/\nATOMIC_SPECIES", "«/»\n#"), "#", "ATOMIC_SPECIES"],
    ["pw/card-order", silicon + "«K_POINTS» gamma\n", "«K", "!K"],
    ["pw/card-order", edit("ATOMIC_SPECIES", "«HUBBARD» atomic\nU Si-3p 1\n$&"), "«HUBBARD»", "!"],
    ["pw/card-option", edit("alat", "«cristal»"), "cristal", "{Crystal}"],
    ["pw/card-option", edit("ATOMIC_POSITIONS alat", "«$& ! not crystal»"), "crystal", "fractions"],
    ["pw/card-option", silicon + "HUBBARD «orto-atomic»\n", "orto", "ortho"],
    ["pw/card-rows", edit("nat = 2", "nat = 3", edit("ATOMIC_POSITIONS", "«$&»")), "nat = 3", "nat = $N"],
    ["pw/card-rows", edit("Si 0 0 0", "«! first»\n$&"), "!", "#"],
    ["pw/card-rows", edit("Si 0 0 0", "«$& # first»"), "#", "!"],
    ["pw/card-rows", edit("Si 0 0 0", "Si «+0.1» «0,» 1/3 0 «1.» 1"), "«+0.1» «0,» 1/3 0 «1.»", "-0.1 0 1/3 0 1"],
    ["pw/card-rows", edit("28.086", "«heavy»"), "heavy", "${MASS}"],
    ["pw/card-rows", silicon + "ATOMIC_FORCES\n0 0 1\n«Si 0 0 0 1»\n", "Si 0 0 0 1", "Si 0 0 1"],
    ["pw/card-rows", system("nbnd = 4") + "«OCCUPATIONS»\n2 2\n2\n", "2 2\n2\n", "2 2\n2 2\n"],
    ["pw/card-rows", silicon + "CONSTRAINTS\n«2»\n'distance' 1 2\n", "«2»", "1"],
    ["pw/k-points", kPoints("automatic\n4 «0» 4 0 0 «2»"), "«0» 4 0 0 «2»", "4,4,1,1,1"],
    ["pw/k-points", kPoints("automatic\n«4 4 4»"), "»", " 0 0 0"],
    ["pw/k-points", kPoints("crystal\n«2»\n0 0 0 1"), "«2»", "1"],
    ["pw/k-points", kPoints("crystal\n1\n«0 0 0»"), "»", " 1"],
    ["pw/k-points", kPoints("tpiba\n1\n«gG» 1"), "tpiba", "tpiba_b"],
    ["pw/k-points", kPoints("tpiba_c\n«1»\n0 0 0 1"), "_c", ""],
    ["pw/species", edit("Si 0 0 0", "«si» 0 0 0"), "«si»", "Si"],
    ["pw/species", system("ntyp = 2", edit("Si.upf", "$&\n«Si 28 b.upf»")), "«Si", "Si2"],
    ["pw/hubbard-rows", silicon + "HUBBARD atomic\nU «Fe-3d» 4\n", "Fe-3d", "Si-3p"],
    [
      "qe/namelist-order",
      edit("&control\n/\n&system", "«&system»", edit("&electrons", "&control\n/\n$&")),
      "«",
      "&control\n/\n",
    ],
  ]);

  testRules(pw, old, [
    ["pw/later-algorithm", electrons("diagonalization = «'rmm-davidson'»"), "rmm-", ""],
    ["pw/isolation-ignored", system("assume_isolated = «'2d'»"), "2d", "2D"],
    ["pw/slash-after-card", silicon + "«/»\n", "«/»", ""],
    ["pw/card-not-read", edit("K_POINTS", "«k_points»"), "k_points", "K_POINTS"],
    ["pw/card-not-read", silicon + "«HUBBARD» atomic\n", "«H", "#"],
    [
      "pw/species",
      edit("Si 28", "Si12 28", edit("Si 0 0 0\nSi", "«Si12» 0 0 0\n«Si12»")),
      "«Si12» 0 0 0\n«Si12»",
      "Si1 0 0 0\nSi1",
    ],
  ]);

  test("a miscount offers the number of rows", () => {
    const text = edit("nat = 2", "nat = 1", edit("ATOMIC_POSITIONS", "«$&»"));
    checkRule(pw, "pw/card-rows", text, { severity: "warning", fixed: silicon });
  });

  test("&ions is needed only where atoms move", () => {
    const errors = (text) =>
      analyse(pw, text)
        .diagnostics.filter(isError)
        .map(({ code }) => code);
    expect(errors(control("calculation = 'relax'"))).toEqual(["namelist/missing"]);
    expect(errors(edit("ATOMIC_SPECIES", "&ions\n junk = 1\n/\n$&"))).toEqual([]);
    expect(errors(`${silicon}&ions\n/\n`)).toEqual(["pw/missing-card", "pw/missing-card"]);
  });

  test("a template raises only its placeholders", () => {
    const text = edit("Si 0 0 0\nSi 0.25 0.25 0.25", "$ATOMS", edit("4 4 4", "{{k}} {{k}} 1", edit("10.2", "$A")));
    expect(analyse(pw, text).diagnostics.map(({ code }) => code)).toEqual(["namelist/placeholder"]);
  });
});

describe("releases", () => {
  const log = (banner) => ({ name: "scf.in", files: { "scf.out": `\n     Program PWSCF ${banner} starts on` } });

  test("a log decides only when it names 6.7 or 7.5", () => {
    expect(analyse(pw, silicon, log("v.6.7MaX")).release).toMatchObject({ id: "6.7", basis: "log" });
    expect(analyse(pw, silicon, log("v.7.2")).release).toMatchObject({ id: "7.5", basis: "newest" });
  });

  test.each(["lda_plus_u = T", "zmon = 0.5", "spline_ps = T, dmft = F"])(
    "%s is an error only once a release is named",
    (body) => {
      expect(analyse(pw, system(body)).diagnostics.filter(isError)).toEqual([]);
      expect(analyse(pw, system(body), current).diagnostics.filter(isError)).toHaveLength(1);
    },
  );
});

describe("settings", () => {
  test("of silicon", () => {
    const { latticeAngstrom, atoms, species, kPoints, ecutrhoRy, nbnd, spin, prefix } = settings(silicon);
    const half = 5.1 * 0.529177210903;
    expect(latticeAngstrom.value[0]).toEqual(near([-half, 0, half]));
    expect(atoms.value[1].fractional).toEqual(near([-0.25, 0.75, -0.25]));
    expect(species.value).toMatchObject([{ label: "Si", massAmu: 28.086, pseudopotential: "Si.upf" }]);
    expect(kPoints.value).toEqual({ kind: "automatic", grid: [4, 4, 4], shift: [0, 0, 0] });
    expect([ecutrhoRy.value, nbnd, spin.value, prefix.value]).toEqual([80, undefined, "none", "pwscf"]);
  });

  test("in other units", () => {
    const text = edit("2, celldm(1) = 10.2", "0", edit("alat", "angstrom", kPoints("tpiba\n1\n0 0.5 0 1")));
    const { atoms, kPoints: points } = settings(text + cell("angstrom", "5 0 0\n0 10 0\n0 0 5"));
    expect(atoms.value[1].fractional).toEqual(near([0.05, 0.025, 0.05]));
    expect(points.value.fractional[0].value).toEqual(near([0, 1, 0]));
    expect(settings(edit("2, celldm(1) = 10.2", "4, A = 3, C = 5")).latticeAngstrom.value[2]).toEqual(near([0, 0, 5]));
  });

  test("are unknown rather than guessed", () => {
    const { latticeAngstrom, atoms, kPoints } = settings(edit("10.2", "$A", edit("4 4 4", "4 4")));
    expect([latticeAngstrom, atoms.value[1].fractional, kPoints]).toEqual([undefined, undefined, undefined]);
  });

  test("coordinates may be expressions", () => {
    expect(["1/3", "-3^(1/2)/2", "1-2*1d-1", "1/", "(1"].map(evaluate)).toEqual([
      1 / 3,
      -Math.sqrt(3) / 2,
      0.8,
      undefined,
      undefined,
    ]);
  });
});

describe("editing", () => {
  const labels = (text) => useFeature(pw, "complete", text).map(({ label }) => label);

  test("an automatic grid becomes the whole list", () => {
    const [action] = useFeature(pw, "actions", kPoints("auto‸matic\n1 2 3 1 1 1"));
    const listed = applyEdits(kPoints("automatic\n1 2 3 1 1 1"), action.edits);
    expect(action.title).toBe("List all 6 k-points of the 1 × 2 × 3 grid, without its shift");
    expect(analyse(pw, listed).diagnostics).toEqual([]);
    const points = [0, 0.5].flatMap((y) => [0, 1 / 3, 2 / 3].map((z) => near([0, y, z])));
    expect(settings(listed).kPoints.value.fractional.map(({ value }) => value)).toEqual(points);
    expect(useFeature(pw, "actions", `‸${silicon}`)).toEqual([]);
  });

  test("cards have completion, hover, outline and links", () => {
    expect(labels(`${silicon}CE‸`)).toContain("CELL_PARAMETERS");
    expect(labels(`${silicon}‸`)).not.toContain("K_POINTS");
    expect(labels(edit("alat", "a‸"))).toContain("angstrom");
    expect(labels(edit("Si 0 0 0", "‸"))[0]).toBe("Si");
    expect(useFeature(pw, "hover", edit("K_POINTS", "K_‸POINTS")).markdown).toContain("`crystal_b`");
    expect(
      useFeature(pw, "outline", silicon)
        .map(({ name }) => name)
        .slice(2, 4),
    ).toEqual(["&electrons", "ATOMIC_SPECIES"]);
    expect(useFeature(pw, "links", control("pseudo_dir = 'pp/'")).map(({ path }) => path)).toEqual([
      "pp/",
      "pp/Si.upf",
    ]);
    expect(useFeature(pw, "inlayHints", silicon).map(({ label }) => label)).toContain("face-centred cubic");
  });
});

test.each([
  ["ZG-scf_300.00K.in", silicon, "pw"],
  ["ZG-scf_300.00K.in", "", "pw"],
  ["scf.in", control("calculation = 'cp'"), undefined],
  ["scf.in", `BEGIN\nBEGIN_ENGINE_INPUT\n${silicon}`, undefined],
  ["md.in", "&control\n nstep = 5, dt = 0.1, thermostat = 2\n/\n", undefined],
  ["nscf2supercond.in", "&bands\n prefix = 'a'\n/\n", undefined],
])("%s is recognised", (name, text, id) => expect(recognised(name, text)).toBe(id));

testSnippetsAndMutations(pw);
