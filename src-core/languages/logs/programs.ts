import { epw } from "../epw/index.js";
import type { Language } from "../language.js";
import { matdyn, ph, pw, pw2wannier90, q2r } from "../qe/index.js";
import { winLanguage } from "../win/index.js";
import { disca, ppDisca, zg } from "../zg/index.js";

export interface Program {
  readonly title: string;
  /** Of its input. */
  readonly language: Language;
}

/** By the name in the banner. That of bands_unfold.x is the same as that of bands.x, so it is left out. */
export const programs: ReadonlyMap<string, Program> = new Map<string, Program>([
  ["EPW", { title: "EPW", language: epw }],
  ["Wannier90", { title: "Wannier90", language: winLanguage }],
  ["PWSCF", { title: "pw.x", language: pw }],
  ["PHONON", { title: "ph.x", language: ph }],
  ["Q2R", { title: "q2r.x", language: q2r }],
  ["MATDYN", { title: "matdyn.x", language: matdyn }],
  ["PW2WANNIER", { title: "pw2wannier90.x", language: pw2wannier90 }],
  ["ZG", { title: "ZG.x", language: zg }],
  ["DISCA", { title: "disca.x", language: disca }],
  ["DISCA_BROADENING", { title: "pp_disca.x", language: ppDisca }],
]);
