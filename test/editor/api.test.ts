import { downloadAndUnzipVSCode } from "@vscode/test-electron";
import path from "node:path";
import { expect, test } from "vitest";
import { describeUnless } from "../support/skip.js";
import { runInWorkbench, runOnDesktop } from "./run-suite.js";
import { hostsFor, workbenchLack } from "./workbench.js";
import { testWorkspace } from "./workspace.js";

const suite = path.join(import.meta.dirname, "suite/index.cjs");
const hasScreen = process.platform !== "linux" || process.env.DISPLAY;
const desktop = hasScreen && (await downloadAndUnzipVSCode().catch(() => undefined));

describeUnless(!desktop && workbenchLack, "the extension on the vscode API", () => {
  if (desktop) {
    test("in VS Code", { timeout: 900_000 }, async () => {
      expect(await runOnDesktop(desktop, suite, testWorkspace())).toBe(0);
    });
    return;
  }
  test.for(hostsFor("oldest"))("in the %s workbench", { timeout: 900_000 }, async (host) => {
    const { exitCode, report } = await runInWorkbench(host, suite, testWorkspace());
    expect(exitCode, report).toBe(0);
    expect(report).toMatch(/\b[1-9]\d* passing/);
  });
});
