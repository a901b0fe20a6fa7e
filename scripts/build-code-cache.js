// Runs the examples through dist/run.cjs, and saves the bytecode that V8 has compiled for them. See cli/start.ts.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import { root } from "./project.js";

const runs = [
  ["arpes/CONF3.INI"],
  ["pb/epw.in", "--set=temps=5"],
  ["mgb2-gaps/epw.in", "--set=temps=25", "--set=nstemp=1"],
  ["pb-restart/epw.in", "--set=temps=5", "--set=nstemp=1"],
  ["silicon-wannier/silicon.win"],
  ["silicon/matdyn.in"],
  ["silicon/disca.in"],
  ["silicon/ZG.in"],
];

const filename = path.join(root, "dist/run.cjs");
const script = new vm.Script(fs.readFileSync(filename, "latin1"), { filename });
const { main } = script.runInThisContext()(createRequire(filename), pathToFileURL(filename).href);
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "migdal-build-"));
const { error } = console;
console.log = console.error = () => undefined;
for (const [index, [input, ...flags]] of runs.entries()) {
  await main([
    "node",
    "migdal",
    "run",
    path.join(root, "examples", input),
    `--out=${folder}/${index}`,
    "--threads=1",
    ...flags,
  ]);
  if (process.exitCode) error(`examples/${input} did not run, so its solver will start more slowly.`);
}
process.exitCode = 0;
fs.rmSync(folder, { recursive: true });
fs.writeFileSync(`${filename}.cache`, script.createCachedData());
