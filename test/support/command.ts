import { spawnSync } from "node:child_process";
import { projectPath } from "./files.js";

export const commandFile = projectPath("dist/migdal.js");

/** Runs the built command in a folder. */
export function migdal(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [commandFile, ...args], {
    cwd,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  return { status, stdout, stderr, json: args.includes("--json") && stdout ? JSON.parse(stdout) : undefined };
}
