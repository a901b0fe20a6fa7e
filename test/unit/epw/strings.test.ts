// Wannier90 inside proj, bands_skipped and wdata.
import { expect, test } from "vitest";
import { epw } from "../../../src-core/languages/epw/index.js";
import { analyse, checkRule, useFeature } from "../../support/language.js";
import { forEpw } from "../../support/silicon.js";

const file = (body, on = "T") => `title\n&inputepw\n prefix='si' wannierize=${on} nk1=2 nk2=2 nk3=2\n ${body}\n/\n`;
const options = { pinned: { epw: "6.0" }, files: { "nscf.in": forEpw["nscf.in"] } };

test.each([
  ["unknown-keyword", "wdata(1) = '«guiding_centers» = T'", "wdata(1) = 'guiding_centres = T'"],
  ["unknown-keyword", "bands_skipped = '«1:2»'", "bands_skipped = 'exclude_bands = 1:2'"],
  ["renamed-keyword", `wdata = 'conv_tol = 1', "  «hr_plot» = true"`, `wdata = 'conv_tol = 1', "  write_hr = true"`],
  ["bad-value", "wdata(3) = 'bands_plot = «yes»'", "wdata(3) = 'bands_plot = true'"],
  ["unknown-choice", "wdata(1) = 'length_unit = «''ang''»'", "wdata(1) = 'length_unit = ang'"],
  ["unknown-site", "proj(1) = '«Ge»:sp3'", "proj(1) = 'Si:sp3'"],
  ["too-few-projections", "nbndsub = 8, «proj(1) = 'Si:p'»", "nbndsub = 6, proj(1) = 'Si:p'"],
  ["repeated", "wdata(1) = '«num_iter» = 50'", "num_iter = 50"],
  ["repeated", "num_iter = 9, wdata = '«NUM_ITER» 50', 'conv_tol = 1'", "num_iter = 50, wdata = '', 'conv_tol = 1'"],
  ["repeated", "wdata(1) = 'conv_tol = 1'\n wdata(2) = '«conv_tol» = 2'", "wdata(1) = 'conv_tol = 1'"],
  ["reversed-window", "dis_win_min = 3, wdata(1) = '«dis_win_max = 1»'", undefined],
  [
    "unmatched-block",
    "wdata(1) = '«begin kpoint_path»'\n wdata(2) = 'G 0 0 0 X 0.5 0 0'",
    "wdata(1) = '«begin kpoint_path»'\n wdata(2) = 'G 0 0 0 X 0.5 0 0'\n wdata(3) = 'end kpoint_path'".replace(
      /[«»]/g,
      "",
    ),
  ],
])("win/%s: %s", (name, faulty, mended) => {
  checkRule(epw, `win/${name}`, file(faulty), { ...options, severity: "error", fixed: mended && file(mended) });
  if (mended) checkRule(epw, `win/${name}`, file(mended), options);
});

test.each([
  ["dis_win_max = 9", "", ["4.0", "5.2"], ["5.3", "6.0"]],
  ["dis_win_min = 1", "dis_win_min = 1", ["5.2", "6.0"], ["5.3", "5.9"]],
  ["write_bvec = true", "", ["5.9", "6.0"], ["5.1"]],
  ["write_bvec = true", "vme = 'dipole'", ["5.9"], ["5.8"]],
  ["write_hr true", "", ["6.0"], ["5.2"]],
  ["write_hr = .true.", "", [], ["5.3", "6.0"]],
])("%s beside %j repeats what %j write, and not what %j do", (line, settings, repeating, others) => {
  const check = (text, id) =>
    checkRule(epw, "win/repeated", file(`${settings} wdata(1) = '${text}'`), { pinned: { epw: id } });
  for (const id of repeating) check(line.replace(/\w+/, "«$&»"), id);
  for (const id of others) check(line, id);
});

test("without an nscf input, the projections are held to bounds", () => {
  const check = (body) => checkRule(epw, "epw/projection-count", file(body));
  check("«nbndsub = 3», proj = 'f=0,0,0:s'");
  check("nbndsub = 2, proj = 'f=0,0,0:s'");
  check("nbndsub = 3, proj = 'random', 'f=0,0,0:s'");
  check("«nbndsub = 3», proj = 'Si:sp3'");
  check("nbndsub = 40, proj = 'Si:sp3'");
});

test("a run that does not Wannierise gets a hint", () => {
  checkRule(epw, "win/unknown-keyword", file("wdata(1) = '«nonsense» = 1'", "F"), { severity: "hint" });
});

test.each([
  "nbndsub = 8, proj(1) = 'Ge:s'",
  "nbndsub = 8, proj(1) = '$PROJ', wdata(1) = '{{ key }} = 1', wdata(2) = 'conv_tol = $TOL'",
])("what is unknown raises nothing: %s", (body) => {
  expect(analyse(epw, file(body), { pinned: { epw: "6.0" } }).diagnostics).toEqual([]);
});

test("hover and completion work in place", () => {
  const at = (feature, body) => useFeature(epw, feature, file(body), options);
  const labels = (body) => at("complete", body).map(({ label }) => label);
  const text = file("wdata(1) = 'dis_mix_ratio = 1'");
  const { span, markdown } = at("hover", "wdata(1) = 'dis_m‸ix_ratio = 1'");
  expect([text.slice(span.start, span.end), markdown]).toEqual([
    "dis_mix_ratio",
    expect.stringContaining("**dis_mix_ratio**"),
  ]);
  expect(at("hover", "proj(1) = 'Si:s‸p3'").markdown).toContain("l = -3");
  expect(at("hover", "wd‸ata(1) = 'conv_tol = 1'").markdown).toContain("**wdata**");
  expect(labels("wdata(1) = '‸'")).toContain("bands_plot");
  for (const taken of ["num_iter", "mp_grid"]) expect(labels("wdata(1) = '‸'")).not.toContain(taken);
  expect(labels("wdata(1) = 'bands_plot = ‸'")).toEqual(["true", "false"]);
  expect(labels("proj(1) = '‸'")).toContain("Si");
  expect(labels("proj(1) = 'Si:‸'")).toContain("sp3");
  expect(labels("bands_skipped = 'ex‸'")).toEqual(["exclude_bands"]);
});

test("hints count the projections of each line, and their sum against nbndsub", () => {
  const hints = (body) => useFeature(epw, "inlayHints", file(body), options).map(({ label }) => label);
  expect(hints("nbndsub = 8, proj = 'Si:s', 'Si:p'")).toEqual(["#1-2: 2 × 1 = 2", "#3-8: 2 × 3 = 6", "8 projections"]);
  expect(hints("nbndsub = 8, proj = 'Si:p'").at(-1)).toBe("6 projections, 2 too few");
  expect(hints("nbndsub = 8, proj = 'random', 'Si:p'").at(-1)).toBe("6 projections + 2 random");
});
