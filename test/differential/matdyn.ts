// Puts the made-up crystals to the matdyn.x on the PATH, and stores what it writes for test/unit/phonons.
// npx tsx test/differential/matdyn.ts
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { projectPath, temporaryFolder } from "../support/files.js";
import { decimalsOf } from "../support/phonon-run.js";
import { comparedFile, matdynCases, matdynFilesFor } from "../support/spring-crystals.js";
import { singleProcess } from "./environment.js";

let version = "";
const rows = Object.entries(matdynCases).map(([name, [crystal, keywords, trailer]]) => {
  const files = matdynFilesFor(crystal, keywords, trailer);
  const cwd = temporaryFolder(files);
  const { stdout } = spawnSync("matdyn.x", { cwd, input: files["matdyn.in"], env: singleProcess, encoding: "utf8" });
  if (!stdout?.includes("JOB DONE")) throw new Error(`matdyn.x failed on ${name}:\n${stdout}`);
  version = /MATDYN (v\.\S+)/.exec(stdout)[1];
  const numbers = decimalsOf(fs.readFileSync(path.join(cwd, comparedFile(name)), "utf8"));
  fs.rmSync(cwd, { recursive: true });
  // Of a list of labels, only the coordinates.
  return `${name}: ${numbers.filter((_, at) => !name.startsWith("labels") || at % 6 < 3).join(" ")}\n`;
});
const heading = `# The numbers that matdyn.x ${version} wrote for the made-up crystals; see test/differential/matdyn.ts.\n`;
fs.writeFileSync(projectPath("test/unit/phonons/matdyn-numbers.txt"), heading + rows.join(""));
