// Each sample beside this file states the scopes that its text must get.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { projectPath } from "../support/files.js";

const samples = fs.readdirSync(import.meta.dirname).filter((name) => !name.endsWith(".ts"));

test.each(samples)("%s is coloured as it says", (name) => {
  const runner = projectPath("node_modules/vscode-tmgrammar-test/dist/unit.js");
  const { status, stdout, stderr } = spawnSync(process.execPath, [runner, `test/grammar/${name}`], {
    cwd: projectPath(),
    encoding: "utf8",
  });
  expect(status, stdout + stderr).toBe(0);
  expect(stdout).toContain("run successfuly");
});
