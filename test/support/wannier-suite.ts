// Wannier90's test suite, and where Debian's wannier90.x 3.1.0 ends on it.
import fs from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { filesOf, temporaryFolder } from "./files.js";
import { sharedPath } from "./shared-folder.js";

export const suitePath = (...parts) => sharedPath("public/wannier/suite", ...parts);

export const winOf = (folder) =>
  path.join(
    folder,
    fs.readdirSync(folder).find((name) => name.endsWith(".win")),
  );

/** With these, wannier90.x runs until its own tests are met. */
export const toConvergence = { num_iter: 3000, dis_num_iter: 3000, conv_tol: "1e-10", conv_window: 3 };

/** Ω_I and Ω in Å² under `toConvergence`, as test/differential/wannierise.ts finds them. */
export const convergedSpreads = {
  basic1: [4.183723586, 4.672861356],
  basic2: [5.195066654, 7.261072832],
  benzene_gamma_val: [10.455472666, 12.958338012],
  benzene_gamma_val_hexcell: [9.743320252, 12.09192966],
  benzene_gamma_valcond: [28.959463251, 31.468492322],
  bvec: [6.039099038, 7.751252611],
  cube_format: [3.956862958, 4.466880976],
  // With dis_mix_ratio = 1 and 30 steps. Ω_I is constant from step 14, though the test is never met.
  disentanglement_sawfs: [3.400816286, 6.319765418],
  example01: [3.956862958, 4.466880976],
  example02: [6.039099038, 7.751252611],
  example02_restart: [6.039099038, 7.751252611],
  example03: [11.849193709, 14.499574503],
  example03_labelinfo: [11.849193709, 14.499574503],
  example04: [3.66269149, 4.028040058],
  example07: [3.920640353, 4.044980799],
  example11_1: [20.717105998, 22.738496505].map((bohr2) => bohr2 * 0.52917720859 ** 2),
  example21_As_sp: [6.506264726, 10.136492662],
  // A selective run prints no Ω_I.
  example26: [undefined, 1.634087565],
  gaas_disentanglement_issue192: [13.567803346, 19.068359789],
  // The case's own benchmark, since 3.1.0 does not know projectabilities.
  graphene_pdwf: [7.962090079, 15.80334991],
  lavo3_dissphere: [7.457463597, 7.508128029],
  na_chain_gamma: [36.511339464, 37.505387845],
  precond_1: [3.956862958, 4.466880976],
  precond_2: [3.956862958, 4.466880976],
  write_u_matrices: [3.956862958, 4.466880976],
  // It never converges. This is the lowest of 3000 steps.
  write_u_matrices_disent: [8.984592554, 13.138306372],
};

/** The cases in which Migdal ends lower. */
export const endsLower = ["disentanglement_sawfs", "graphene_pdwf", "write_u_matrices_disent"];

/** The spread in the first row of a log's table of steps, in Å². */
export function startingSpreadAng2(log) {
  const spread = /^ +0 .* (\S+) +\S+ +<-- CONV/m.exec(log)?.[1];
  return spread && Number(spread) * (/Spread \(Bohr/.test(log) ? 0.52917720859 ** 2 : 1);
}

/** A .win with these keywords set. */
export function withSettings(text, settings) {
  const kept = text.split("\n").filter((line) => !(/^\s*(\w+)/.exec(line)?.[1].toLowerCase() in settings));
  return [...Object.entries(settings).map(([name, value]) => `${name} = ${value}`), ...kept].join("\n");
}

/** An nnkp file less its date, the sign of zeros and, on request, the centres of its projections. */
export function comparableNnkp(text, hasRandomCentres = false) {
  const plain = text.replace(/.*\n/, "").replace(/-(0\.0+)\b/g, " $1");
  return hasRandomCentres ? plain.replace(/^( +0\.\d{5}){3}(?= +0 +1 +1$)/gm, "") : plain;
}

/** A writable copy of a case, as wannier90.x can read it. */
export function unpackedCase(folder) {
  const files = Object.entries<Buffer>(filesOf(folder)).map(([name, bytes]) =>
    name.endsWith(".gz") ? [name.slice(0, -3), gunzipSync(bytes)] : [name, bytes],
  );
  return temporaryFolder(Object.fromEntries(files));
}
