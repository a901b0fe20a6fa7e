import { describe, expect, test } from "vitest";
import { bandsUnfold, disca, ppDisca, zg, zgLanguages } from "../../../src-core/languages/zg/index.js";
import { analyse, checkRule, useFeature } from "../../support/language.js";
import { recognised, testRules, testSnippetsAndMutations } from "./support.js";

const forceConstants = `  2 2 2 8.237 0.0 0.0 0.0 0.0 0.0
 1  'Si    '  25598.367
 2  'C     '  10947.083
 1 1 0.00 0.00 0.00
 2 2 0.25 0.25 0.25
`;
const files = { "sic.fc": forceConstants, "qpts_strf.dat": "0 0 0\n0 0 1\n", "raw.dat": "0 0 0 1\n0 1 0 2\n" };
const input = (body, after = "") => `&input\n flfrc = 'sic.fc', dim1 = 3, dim2 = 3, dim3 = 3\n ${body}\n/\n${after}`;
const asdm = (body, first = "") => input(`ASDM = T ${first}`, `&A_ZG\n ${body}\n/\n`);
const strf = (body) => input("ZG_strf = T", `&strf_ZG\n ${body}\n/\n`);
const unfold = (body, list) => input("ZG_conf = F, ph_unfold = T", `&phonon_unfold\n ${body}\n/\n${list}`);
const map = (body, second = "") => input(body, `&pp_disca\n ${second}\n/\n`);
const bands = (body) => `&bands\n ${body}\n/\n`;

describe("rules", () => {
  testRules(zg, { files }, [
    ["zg/supercell-size", input("dim3 = «0»"), "«0»", "1"],
    ["zg/supercell-size", unfold("dim2 = «0»", ""), "«0»", "2"],
    ["zg/configuration-count", input("nconfs = «0»"), "«0»", "1"],
    ["zg/unfolding-excludes-configuration", input("ph_unfold = «T»"), "«T»", "T, ZG_conf = F"],
    ["zg/unfolding-vectors", unfold("ng3 = «0»", ""), "«0»", "1"],
    ["zg/single-phonon-with-search", input("single_ph_displ = «T»"), "«T»", "T, compute_error = F"],
    ["zg/one-configuration-only", asdm("", "nconfs = «2»"), "«2»", "1"],
    ["zg/one-temperature-only", asdm("", "T_array(1) = «0»"), "«0»", "-1"],
    ["zg/apply-and-read", asdm("apply_fd = T, read_fd_forces = «T»"), "ASDM = T", "ASDM = F"],
    ["zg/iteration-index", asdm("iter_idx = «2», iter_idx0 = 2"), "«2»", "3"],
    ["zg/poly-forces-need-poly", asdm("poly_fd_forces = «T»"), "«T»", "T, poly = T"],
    ["zg/displacements-need-flscf", asdm("apply_fd = «T»"), "ASDM", "flscf = 'a', ASDM"],
    ["zg/displacements-need-flscf", asdm("poly = «T»"), "«T»", "T, poly_fd_forces = T"],
    ["zg/overridden-by-poly", asdm("poly = T, read_fd_forces = «T»"), "«T»", "F"],
    ["zg/nothing-to-do", input("ZG_conf = «F»"), "«F»", "F, ph_unfold = T"],
    ["zg/threshold-out-of-reach", input("error_thresh = «1d-6»"), "»", ", compute_error = F"],
    ["zg/no-attempts", input("niters = «0»"), "»", ", nconfs = 2"],
    ["zg/search-switched-off", input("compute_error = «T», T_array = 50"), "«T»", "F"],
    ["zg/direction-not-used", input("qhat_in(1) = «1»"), "»", ", dim1 = 1, dim2 = 1, dim3 = 1"],
    ["zg/no-scattering-vectors", strf("qpts_strf = «0»"), "«0»", "2"],
    ["zg/finite-difference-step", asdm("fd_displ = «0»"), "«0»", "0.01"],
    ["zg/negative-temperature", input("T = «-1», T_array = -1, «-2»"), "T = «-1», T_array = -1, «-2»", "T = 0"],
    ["zg/rows-of-data-file", strf("qpts_strf = «3»"), "«3»", "2"],
    ["zg/map-rotations", strf("nrots = «0»"), "«0»", "4"],
    ["zg/map-normalisation", strf("Np = «100»"), "100", "27"],
    ["zg/no-scattering-factor", strf("atmsf_a(1,1) = 1").replace("&strf_ZG", "«$&»"), "(1,1) = 1", "(:,1) = 1 2"],
    ["zg/type-name", input("atm_zg = «'C'», «'Si'»"), "«'C'», «'Si'»", "'Si1', 'C'"],
    ["qe/no-such-type", input("amass(3) = «12»"), "(3)", "(2)"],
    ["qe/mass", input("amass(2) = «-12»"), "-12", "12"],
    ["qe/mass", input("«ntyp = 3»"), "»", ", amass(3) = 1"],
    ["qe/type-count", input("ntyp = «-1»"), "-1", "0"],
    ["qe/no-force-constants", input("flfrc = «' '»"), "' '", "'elsewhere.fc'"],
    ["qe/loto-conflict", input("loto_2d = T, loto_disable = «T»"), "«T»", "F"],
    ["qe/supercell-vectors", input("«at = 1 0 0 0 1 0 0 0 0.5»"), "0.5", "1"],
    ["qe/no-final-newline", "&input\n«/»", "»", "\n"],
    ["qe/q-point-list", unfold("", "«3»\n0 0 0\n0 0\n1\n"), "3»", "2"],
    ["qe/q-point-list", unfold("", "1\n0 «O» 0\n"), "«O»", "0"],
    ["qe/q-point-list", unfold("", "1\n0 «1/2» 0\n"), "1/2", "0.5"],
    ["qe/q-point-list", unfold("", "«!» path\n1\n0 0 0\n"), "«!» path", ""],
    ["qe/q-point-list", input("q_external = T").replace("\n/", "\n«/»"), "»", "\n$POINTS"],
    ["qe/q-point-list", input("", "«1»\n0 0 0\n"), "dim1", "q_external = T, dim1"],
    ["qe/q-point-list", input("q_external = T, q_in_band_form = T", "2\n«Gamma 9»\n# X\nX 1\n"), "Gamma", "gG"],
    ["qe/q-point-list", input("q_external = T, q_in_band_form = T", "1\n«0 0 0»\n"), "»", " 1"],
  ]);

  testRules(disca, { files }, [
    ["disca/mesh-size", map("dim1 = «0»"), "«0»", "1"],
    ["disca/qfinal-before-qstart", map("qstart = 5, qfinal = «4»"), "«4»", "5"],
    ["disca/point-index", map("qstart = «0»"), "«0»", "1"],
    ["disca/negative-temperature", map("T = «-1»"), "-1", "1"],
    ["disca/external-points", map("q_external = «T»"), "«T»", "F"],
    ["disca/map-across-plane", map("plane_dir = «1»"), "«1»", "3"],
    ["disca/qfinal-not-set", map("").replace("&input", "«$&»"), "dim1", "qfinal = 9, dim1"],
    // disca.x prints "Generating 168 q-points" for this mesh.
    ["disca/qfinal-beyond-plane", map("nks1=-2 nks2=-2 nks3=-2 nksf1=3 nksf2=3 nksf3=3 qfinal=«169»"), "169", "168"],
    ["qe/cell-repetitions", map("l2 = «0»"), "«0»", "2"],
    ["qe/q-point-list", map("readtau = T", "") + "0 0 0 1\n0 0 0 «C»\n", "«C»", "2"],
  ]);

  testRules(ppDisca, { files }, [
    ["zg/rows-of-data-file", "&input\n flstrfin = 'raw.dat', steps = «3»\n/\n", "raw.dat", "absent.dat"],
    ["zg/map-range", "&input\n kmin = «5»\n/\n", "5", "-5"],
    ["zg/map-resolution", "&input\n kres2 = «1»\n/\n", "«1»", "2"],
    ["zg/map-axes", "&input\n col2 = «1»\n/\n", "«1»", "3"],
    ["zg/map-divisor", "&input\n Np = «0»\n/\n", "0", "1"],
  ]);

  testRules(bandsUnfold, { files }, [
    ["bands_unfold/supercell-size", bands("dim1 = «0»"), "0", "2"],
    ["bands_unfold/nothing-to-unfold", bands("dim1 = «1»"), "«1»", "2"],
    ["bands_unfold/no-weights", bands("poors_man = «F»"), "F", "T"],
  ]);

  test("an old keyword gets its present name, and no second finding", () => {
    checkRule(zg, "zg/retired-keyword", input("«dimx» = 2"), { fixed: input("dim1 = 2") });
    checkRule(zg, "zg/retired-keyword", input("«qpts_strf» = 2"), { message: "in &strf_ZG" });
    checkRule(zg, "namelist/unknown-keyword", input("dimx = 2, «dimw» = 2, «constructor» = 1"));
    checkRule(ppDisca, "zg/retired-keyword", "&input\n «dim1» = 1\n/\n", { fixed: "&input\n col1 = 1\n/\n" });
  });

  test("a switch without its namelist is one finding", () => {
    checkRule(zg, "zg/switch-without-namelist", input("«ASDM = T»"), { fixed: input("ASDM = T", "&A_ZG\n/\n") });
    checkRule(zg, "zg/switch-without-namelist", asdm(""));
    checkRule(zg, "namelist/missing", input("ASDM = T"));
  });

  test("namelists out of order are moved", () => {
    const text = input("ASDM = T, ZG_strf = T", "«&A_ZG»\n/\n&strf_ZG\n/\n");
    checkRule(zg, "qe/namelist-order", text, { fixed: input("ASDM = T, ZG_strf = T", "\n&strf_ZG\n/\n&A_ZG\n/\n") });
    checkRule(zg, "qe/namelist-order", input("ASDM = T", "&A_ZG\n/\n&strf_ZG\n/\n"));
  });

  test("the pw.x input must set mixing_beta", () => {
    const scf = (body) => ({ files: { "scf.in": `&electrons\n ${body}\n/\n` } });
    checkRule(zg, "zg/flscf-lacks-mixing-beta", input("flscf = «'scf.in'»"), scf(""));
    checkRule(zg, "zg/flscf-lacks-mixing-beta", input("flscf = 'scf.in'"), scf("mixing_beta = 0.7"));
  });

  test("a huge mesh is not counted", () => {
    const text = map("dim1 = 2000000000, dim2 = 2000000000, qfinal = 9");
    expect(analyse(disca, text, { files }).diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  });
});

test("inlay hints give the sizes", () => {
  const labels = (language, text) => useFeature(language, "inlayHints", text, { files }).map(({ label }) => label);
  expect(labels(zg, input(""))).toEqual(["27 cells, 54 atoms"]);
  expect(labels(disca, map("nks1=-2 nks2=-2 nks3=-2 nksf1=3 nksf2=3 nksf3=3 qfinal=2"))).toEqual([
    "of 168 in the plane",
  ]);
});

test.each([
  ["ZG_333.in", "&input\n/\n", "zg"],
  ["si.zg.in", "", "zg"],
  ["pp_disca.in", "&input\n/\n", "pp_disca"],
  ["disca.in", "&input\n flfrc = 'a', dim1 = 2, T = 3\n/\n", "disca"],
  ["a.in", "&input\n flfrc = 'a', dimx = 2, T = 3\n/\n", "zg"],
  ["bands.in", "&bands\n prefix = 'a', dim1 = 2\n/\n", "bands_unfold"],
  ["bands.in", "&bands\n prefix = 'a', filband = 'b'\n/\n", undefined],
  ["dynmat.in", "&input\n fildyn = 'a', asr = 'simple'\n/\n", undefined],
  ["pp.in", "&input\n steps = 1, kmin = 0, kmax = 1, flspfn = 'a'\n/\n", undefined],
])("%s is recognised", (name, text, id) => expect(recognised(name, text)).toBe(id));

test("the catalogues have the sizes of the namelists, and every keyword is described", () => {
  const catalogues = zgLanguages.flatMap((language) => [...language.catalogues.values()]);
  expect(catalogues.map(({ keywords }) => keywords.length)).toEqual([36, 11, 8, 10, 50, 8, 10, 16]);
  expect(catalogues.flatMap(({ keywords }) => keywords.filter(({ description }) => !description))).toEqual([]);
});

for (const language of zgLanguages) testSnippetsAndMutations(language, { files: { "si.444.fc": forceConstants } });
