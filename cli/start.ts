#!/usr/bin/env node
// Compiling takes longer than most runs, so `run` has a bundle of its own, with V8's bytecode from the build. Another
// version of Node rejects that, and compiles as usual.
import { createRequire } from "node:module";

const load = createRequire(import.meta.url);

function runFromCache(): Promise<void> {
  const fs: typeof import("node:fs") = load("node:fs");
  const vm: typeof import("node:vm") = load("node:vm");
  const filename = `${import.meta.dirname}/run.cjs`;
  const cachedData = fs.existsSync(`${filename}.cache`) ? fs.readFileSync(`${filename}.cache`) : undefined;
  const script = new vm.Script(fs.readFileSync(filename, "latin1"), { filename, cachedData });
  // By default V8 optimises code that is warm but not hot, which costs a short run a seventh of its time. The flag is
  // Node 20's, and set any earlier it would have the bytecode rejected.
  if (process.versions.v8.startsWith("11.")) load("node:v8").setFlagsFromString("--interrupt-budget=1500000");
  return script
    .runInThisContext()(load, import.meta.url)
    .main(process.argv);
}

await (process.argv[2] === "run" ? runFromCache() : import("./main.js"));
