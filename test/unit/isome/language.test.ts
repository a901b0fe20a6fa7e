import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  isomeLanguage as language,
  isomeSettings,
  readIsomeSpectrum,
  setKey,
} from "../../../src-core/languages/isome/index.js";
import { applyEdits, Source } from "../../../src-core/languages/source.js";
import { analyse, checkRule, folderOf, formatted, useFeature } from "../../support/language.js";
import { snippetTexts, testRules } from "../qe/support.js";
import { coulombText, dosText, peak, spectrumText, tableOf } from "./samples.js";

const files = {
  "Nb.a2F": spectrumText,
  "Nb.dos": dosText,
  "Weep.dat": coulombText,
  "bare.txt": tableOf((omega) => peak(omega)),
  "data/three.a2F": `# E(THz) 0.01 0.02 0.03\n${tableOf(...[0.6, 0.8, 0.81].map((lambda) => (omega) => peak(omega, lambda)))}`,
  "gap.dos": "# E (eV) dos EFermi = 0\n-9 1\n-1 0\n1 0\n9 1\n",
};
const options = { files };
const base = 'a2f_file = "Nb.a2F"\n';
const vdos = `${base}dos_file = "Nb.dos"\ncDOS_flag = 0\n`;
const full = `${vdos}Weep_file = "Weep.dat"\ninclude_Weep = true\ntypEl = 1e4\n`;
const inputOf = (text) => analyse(language, text, options).input;
const settingsOf = (text) => isomeSettings(inputOf(text));
const codes = (text) => analyse(language, text, options).diagnostics.map(({ code }) => code.slice("isome/".length));

const cases = [
  ["syntax", `${base}«muc_AD 0.1»`, "muc_AD", "muc_AD ="],
  ["table", `«[isome]»\n${base}`, "[isome]", ""],
  ["unknown-key", `${base}«cdos_flag» = 1`, "cdos", "cDOS"],
  ["unknown-key", `${base}«domega» = 1`, "domega", "mu"],
  ["duplicate-key", `${base}mu = 1\n«mu» = 2`, "mu =", "muc_AD ="],
  ["value-type", `${base}N_it = «2.5»`, "2.5", "2e3"],
  ["value-type", `${base}temps = [1, «"2"»]`, '"2"', "2"],
  ["value-range", `${base}mu = «-0.1»`, "-0.1", "-1"],
  ["value-range", `${base}omega_c = «-1»\ncDOS_flag = 1`, "-1", "900"],
  ["value-range", `${base}cDOS_flag = «2»`, "2»", "true"],
  ["value-range", `${base}temps = [2, «0»]`, "[2, «0»]", "[-1]"],
  ["value-range", `${base}mixing_beta = «1.5»`, "1.5", "nan"],
  ["value-range", `${base}a2f_unit = «"K"»`, '"K"', '"mev"'],
  ["missing-setting", "«mu = 1»\n", "\n", `\n${base}`],
  ["missing-setting", `${base}cDOS_flag = «false»`, "false", "true"],
  ["missing-setting", `${vdos}include_Weep = «1»`, "«1»", '1\nWeep_file = "Weep.dat"'],
  ["energy-grid", `${vdos}itpBounds = «[100]»`, "[100]", "[100, 200]"],
  ["energy-grid", `${vdos}itpBounds = «[300, 200]»`, "300", "100"],
  ["smearing-index", `${base}nsmear = 1\nind_smear = «2»`, "«2»", "1"],
  ["shift-window", `${vdos}shiftcut = «6000»`, "6000", "5000"],
  ["overridden-setting", `${full}muc_ME = «0.2»`, "muc_ME", "muc_AD"],
  ["overridden-setting", `${base}mu = «0.4»\nmuc_AD = 0.1`, "0.1", "-1"],
  ["overridden-setting", `${base}dos_file = «"Nb.dos"»\n`, "»\n", "\ncDOS_flag = 0"],
  ["unused-setting", `${base}typEl = «9000»`, "typEl", "mu = 0.4\ntypEl"],
  ["energy-scale", `${base}mu = «0.4»`, "mu", "typEl = 9000\nmu"],
  ["unusual-coulomb", `${base}muc_AD = «1.3»`, "1.3", "0.13"],
  ["energy-in-ev", `${base}omega_c = «0.5»`, "0.5", "500"],
  ["missing-file", 'a2f_file = «"Nb.a2f"»', "Nb.a2f", "Nb.a2F"],
  ["unreadable-file", 'a2f_file = «"Nb.dos"»', "Nb.dos", "Nb.a2F"],
  ["unreadable-file", 'a2f_file = «"data"»', "data", "Nb.a2F"],
  ["unreadable-file", 'a2f_file = «"Nb.a2F"»\nind_smear = 2', "= 2", "= 1"],
  ["unreadable-file", `${full}Wen_file = «"Nb.dos"»`, 'Wen_file = «"Nb.dos"', "#"],
  ["unclear-unit", 'a2f_file = «"bare.txt"»\n', "\n", '\na2f_unit = "meV"'],
  ["doubtful-data", 'a2f_file = «"data/three.a2F"»\n', "\n", "\nind_smear = 3"],
  ["low-cutoff", `${base}omega_c = «60»`, "60", "300"],
  ["fermi-energy", `${vdos}ef = «8»`, "8", "8100"],
  ["no-states-at-fermi-level", `${base}cDOS_flag = 0\ndos_file = «"gap.dos"»`, "gap", "Nb"],
  ["rescaling-factor", `${vdos}a2f_Nef = «1.0»`, "1.0", "0.0011"],
  ["data-end-early", `${base}cDOS_flag = 0\ndos_file = «"Nb.dos"»\nencut = 12000`, "12000", "9000"],
].map(([code, ...rest]) => [`isome/${code}`, ...rest]);

describe("rules", () => {
  testRules(language, options, cases);

  test("each has a case", () => {
    expect(new Set(cases.map(([code]) => code))).toEqual(new Set(language.rules.map(({ code }) => code)));
  });

  test.each([
    ["syntax", "material = «Nb»", 'material = "Nb"'],
    ["syntax", 'material = «"Nb»', 'material = "Nb"'],
    ["syntax", 'outdir = «"C:\\data"»', 'outdir = "C:\\\\data"'],
    ["syntax", "mu = «0.38,»", "mu = 0.38"],
    ["syntax", "conv_thr = «1.d-3»", "conv_thr = 0.001"],
    ["syntax", "mu_flag = «.false.»", "mu_flag = 0"],
    ["syntax", "temps = «collect(4:2:8)»", "temps = [4, 6, 8]"],
    ["syntax", "mu = 0.3 «!» remark", "mu = 0.3 # remark"],
    ["value-type", "temps = «5»", "temps = [5]"],
    ["value-type", 'mu = «"0.3"»', "mu = 0.3"],
    ["unknown-key", "«muc_ad» = 0.1", "muc_AD = 0.1"],
    ["missing-file", 'a2f_file = «"nb.a2f"»', 'a2f_file = "Nb.a2F"'],
    ["unclear-unit", 'a2f_file = «"bare.txt"»', 'a2f_file = "bare.txt"\na2f_unit = "meV"\n'],
  ])("%s mends %s", (code, text, fixed) => checkRule(language, `isome/${code}`, text, { files, fixed }));

  test("all faults are reported at once, and none causes another", () => {
    expect(codes(`temps = [1, 2\nmaterial = "Nb\n${base}mu = \${MU}\ntypEl = 9000\ncDOS_flag =\nfoo = 1`)).toEqual([
      "syntax",
      "syntax",
      "syntax",
      "syntax",
      "unknown-key",
    ]);
    expect(codes("a2f_file = Nb.a2F\ncDOS_flag = 0\ndos_file = 3")).toEqual(["syntax", "value-type"]);
  });

  test("huge input is bounded", () => {
    expect(codes(`${base}temps = ${"[".repeat(15_000)}`)).toEqual(["syntax"]);
    expect(codes("x\n".repeat(100_000)).length).toBeLessThan(300);
  });

  test("the snippets cover the four modes and raise nothing", () => {
    const modes = snippetTexts(language);
    const temperatures = modes.pop();
    for (const text of modes) expect(codes(text + temperatures)).toEqual([]);
    expect(modes.map(settingsOf).map(({ isDosConstant, includesW }) => [isDosConstant, includesW])).toEqual([
      [true, false],
      [false, false],
      [true, true],
      [false, true],
    ]);
  });
});

describe("settings", () => {
  test("IsoME's defaults", () => {
    expect(JSON.parse(JSON.stringify(settingsOf(base)))).toEqual({
      isDosConstant: true,
      includesW: false,
      updatesChemicalPotential: true,
      tcToleranceK: 0.01,
      matsubaraCutoffMeV: 7000,
      spectrum: { path: "Nb.a2F", options: { defaultSmearing: "middle" } },
      spinDegeneracy: 2,
      energyCutoffMeV: 5000,
      shiftCutoffMeV: 2000,
      gridBoundsMeV: [100, 500],
      gridStepsMeV: [1, 5, 50],
      tolerance: 1e-4,
      maxIterations: 5000,
      minGapMeV: 0.1,
      coulombRampIterations: 10,
      sparseSamplingBelowK: 2,
      material: "Material",
      writesFigures: true,
      writesSelfEnergy: false,
      continuesToRealAxis: false,
    });
  });

  test("values that mean unset", () => {
    const text = `${base}temps = [-1]\nmu = -1\nmuc_AD = nan\nind_smear = -1\ndos_file = ""\na2f_unit = ""`;
    expect(codes(text)).toEqual([]);
    expect(settingsOf(text)).toEqual(settingsOf(base));
    expect(settingsOf(`${vdos}encut = -1`).energyCutoffMeV).toBeUndefined();
  });

  test("any TOML spelling", () => {
    const text = `${base}"temps" = [ # K\n 6,\n 2_0, 6.0, # twice\n]\nmaterial = '''a\nmu = 1'''\r\nflag_acon = true # on`;
    expect(codes(text)).toEqual([]);
    expect(settingsOf(text)).toMatchObject({
      temperaturesK: [6, 20],
      material: "a\nmu = 1",
      mu: undefined,
      continuesToRealAxis: true,
    });
  });

  test.each([
    ["muc_AD = 0.1", false, false],
    ["mu = 0.3", true, false],
    ["mu = 0.3\ntypEl = 9000", false, false],
    ["muc_AD = 0.1\na2f_Nef = 0.001", true, false],
    ["", true, true],
  ])("with %j the DOS and W files are used: %s, %s", (text, usesDos, usesW) => {
    const { dos, coulomb } = settingsOf(`${base}dos_file = "Nb.dos"\nWeep_file = "Weep.dat"\n${text}`);
    expect([dos !== undefined, coulomb !== undefined]).toEqual([usesDos, usesW]);
  });

  test("a file is read again only when it or its keys change", () => {
    const { read } = folderOf(files);
    const spectrumOf = (text) => readIsomeSpectrum(settingsOf(`a2f_file = "data/three.a2F"\n${text}`), read);
    expect(spectrumOf("mu = 0.1")).toBe(spectrumOf("mu = 0.2"));
    expect(["", "nsmear = 2", "ind_smear = 3"].map((text) => spectrumOf(text).column)).toEqual([3, 2, 4]);
  });

  test.each([
    ["muc_AD = 0.1 # μ*\n", "muc_ad", "0.13", "muc_AD = 0.13 # μ*\n"],
    ["mu = 1", "material", "Nb", 'mu = 1\nmaterial = "Nb"\n'],
    ["mu = 1\r\n", "material", "123", 'mu = 1\r\nmaterial = "123"\r\n'],
    ["", "a2f_file", '"a b.dat"', 'a2f_file = "a b.dat"\n'],
    ["", "a2f_file", "Nb (1).a2F", 'a2f_file = "Nb (1).a2F"\n'],
    ["temps = [\n1,\n]", "temps", "2,4", "temps = [2, 4]"],
    ["mu =", "mu", ".3", "mu = 0.3"],
    ["", "cDOS_flag", "false", "cDOS_flag = false\n"],
    ["", "mu", "1\nef = 2", 'mu = "1\\nef = 2"\n'],
    ["", "no key", "1", '"no key" = 1\n'],
  ])("setKey in %j: %s=%j", (text, key, value, expected) => {
    expect(applyEdits(text, setKey(inputOf(text), key, value))).toBe(expected);
  });
});

describe("features", () => {
  const labels = (text) => useFeature(language, "complete", text, options).map(({ label }) => label);

  test("recognition", () => {
    const likelihood = (name, text) => language.recognise(new Source(name, text));
    expect(likelihood("nb.isome.toml", "")).toBeGreaterThan(2);
    expect([likelihood("nb.toml", base), likelihood("Cargo.toml", "[package]"), likelihood("run.jl", base)]).toEqual([
      2, 0, 0,
    ]);
  });

  test("hover, also on a broken line", () => {
    expect(useFeature(language, "hover", 'x = "\nomega‸_c = ').markdown).toMatch(/Default: `7000`\n- Unit: meV/);
    expect(useFeature(language, "hover", "# omega‸_c")).toBeUndefined();
  });

  test("completion", () => {
    expect(labels("mu = 1\nmuc‸")).toContain("muc_AD");
    expect(labels("mu = 1\n‸")).not.toContain("mu");
    expect(labels("# ‸")).toEqual([]);
    expect(labels("cDOS_flag = ‸")).toEqual(["0", "1"]);
    expect(labels('dos_unit = "‸')).toContain('"Ha"');
    expect(labels('a2f_file = "data/‸"')).toEqual(['"data/three.a2F"']);
    expect(labels('a2f_file = "data/three.a2F"\nind_smear = ‸')).toEqual(["1", "2", "3"]);
  });

  test("hints show units, and how each file was read", () => {
    const hints = useFeature(language, "inlayHints", full.replace("Nb.a2F", "data/three.a2F"), options);
    expect(hints.map(({ label }) => label)).toEqual([
      "THz, column 3: smearing 2 of 3 (0.02 Ry), the middle one",
      "eV, Fermi energy 8000 meV",
      "eV, 5 × 5, Fermi energy 4000 meV",
      "meV",
    ]);
  });

  test("links and outline", () => {
    expect(useFeature(language, "links", base)).toEqual([{ span: { start: 12, end: 18 }, path: "Nb.a2F" }]);
    expect(useFeature(language, "outline", vdos).map(({ name }) => name)).toEqual([
      "a2f_file",
      "dos_file",
      "cDOS_flag",
    ]);
  });

  test("formatting", () => {
    expect(formatted(language, "  mu=1 # μ\nomega_c  =\t7\n\nef  = 2\n x = =\n")).toBe(
      "mu      = 1 # μ\nomega_c = 7\n\nef = 2\n x = =\n",
    );
  });

  test("no mutation does harm, and formatting keeps the settings", () => {
    const text = `${full}temps = [2,\n  4] # K\nmaterial = 'Nb'\n`;
    const piece = fc.oneof(
      fc.constantFrom(..."\n\r\t\"'[]{}=#.,\\!", '"""', "-1", "1979-05-27", "\\u", "0x", "nan"),
      fc.string({ unit: "binary", maxLength: 2 }),
    );
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.nat(text.length), fc.nat(6), piece), { maxLength: 5 }),
        fc.nat(text.length),
        (edits, at) => {
          const mutated = edits.reduce(
            (now, [start, length, added]) => now.slice(0, start) + added + now.slice(start + length),
            text,
          );
          const { input, diagnostics, source } = analyse(language, mutated, options);
          for (const { span } of diagnostics)
            expect(span.start <= span.end && span.end <= source.text.length).toBe(true);
          for (const feature of Object.values(language.features)) feature(input, Math.min(at, source.text.length));
          const once = formatted(language, source.text);
          expect(formatted(language, once)).toBe(once);
          expect(settingsOf(once)).toEqual(isomeSettings(input));
        },
      ),
    );
  });
});
