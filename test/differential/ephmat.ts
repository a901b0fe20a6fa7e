// EPW 5.3 solves the Eliashberg equations from folders that Migdal has written, and must find what it finds from its own:
// npm run build && npx tsx test/differential/ephmat.ts
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { migdal } from "../support/command.js";
import { restartCase } from "../support/restart-case.js";
import { sharedPath } from "../support/shared-folder.js";
import { singleProcess } from "./environment.js";

/** λ, and Z and Δ at the end of each temperature's iterations. */
function findings(log) {
  const lambda = /coupling strength =\s*(\S+)/.exec(log)[1];
  const ends = [...log.matchAll(/(\S+) +(\S+)\s+Convergence was reached in nsiter/g)].flatMap(([, z, gap]) => [z, gap]);
  return [lambda, ...ends].map(Number);
}

for (const [written, solved] of [
  ["mgb2/tiny-ephwrite", "mgb2/tiny-aniso"],
  ["mgb2/ephwrite", "mgb2/iso"],
]) {
  const folder = restartCase(`epw-5.3/${written}`);
  const { status, stderr } = migdal(folder, "run", "epw.in");
  if (status !== 0) throw new Error(stderr);
  const cwd = path.join(folder, "migdal-out/epw.in");
  const reference = (name) => fs.readFileSync(sharedPath("computed/epw-5.3", solved, name), "utf8");
  fs.writeFileSync(path.join(cwd, "epw.in"), reference("epw.in"));
  fs.copyFileSync(path.join(folder, "crystal.fmt"), path.join(cwd, "crystal.fmt"));
  const log = execFileSync("epw.x", ["-in", "epw.in"], {
    cwd,
    env: singleProcess,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const [found, expected] = [log, reference("epw.out")].map(findings);
  const error = Math.max(...expected.map((value, at) => Math.abs(found[at] / value - 1)));
  console.log(
    `${solved}: λ, Z and Δ are ${found.join(", ")}, within ${error.toExponential(1)} of those from EPW's own folder.`,
  );
  if (!(error < 1e-4)) process.exitCode = 1;
  fs.rmSync(folder, { recursive: true });
}
