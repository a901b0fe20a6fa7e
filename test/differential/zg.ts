// `npx tsx test/differential/zg.ts`: pw.x runs what Migdal writes for silicon, and Migdal reads what pw.x prints.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { filesOf, projectPath, temporaryFolder } from "../support/files.js";
import { runZg } from "../support/zg.js";
import { singleProcess } from "./environment.js";

const pseudopotential = fs.readFileSync(
  path.join(process.env.ESPRESSO_PSEUDO ?? "/usr/share/espresso/pseudo", "Si.pz-vbc.UPF"),
);
const example = filesOf(projectPath("examples/silicon"));
const folder = temporaryFolder({
  ...example,
  "ZG.in": `${example["ZG.in"]}&A_ZG\n/\n`,
  "spin.in": `${example["si.scf.in"]}`
    .replace("ecutwfc = 16.0", "ecutwfc = 10, ecutrho = 50, nbnd = 5, nspin = 2, tot_magnetization = 0")
    .replace("mixing_beta = 0.7", ""),
  "pseudo/Si.pz-vbc.UPF": pseudopotential,
});
const run = (settings) =>
  runZg(path.join(folder, "ZG.in"), { dim1: 1, dim2: 1, dim3: 1, compute_error: "F", ...settings });
const pw = (result, name) =>
  execFileSync("pw.x", ["-in", path.join(result.folder, name)], { cwd: folder, env: singleProcess, encoding: "utf8" });

try {
  const doubled = run({ dim1: 2, flscf: "spin.in" });
  const [atRest, displaced] = ["equil-scf_211.in", "ZG-scf_211_300.00K.in"].map((name) =>
    Number(/^! +total energy += +(\S+)/m.exec(pw(doubled, name))[1]),
  );
  console.log(
    `Displacing 2×1×1 costs ${(displaced - atRest).toFixed(5)} Ry; the harmonic value is ${doubled.results.potentialEnergyRy.toFixed(5)} Ry.`,
  );
  assert.ok(displaced > atRest);

  const poly = { ASDM: "T", poly: "T", T: 0 };
  fs.writeFileSync(path.join(folder, "ZG-relax.out"), pw(run(poly), "ZG-relax.in"));
  const inputs = run(poly);
  for (const name of inputs.files.filter((file) => file.includes("_iter_")))
    fs.writeFileSync(path.join(folder, name.replace(/in$/, "out")), pw(inputs, name));
  const { largestChangeInverseCm } = run({ ...poly, poly_fd_forces: "T" }).results.asdm;
  console.log(
    `Finite differences of the relaxed cell give ph.x's frequencies at Γ to ${largestChangeInverseCm.toFixed(3)} cm⁻¹.`,
  );
  assert.ok(largestChangeInverseCm < 0.2);
} finally {
  fs.rmSync(folder, { recursive: true });
}
