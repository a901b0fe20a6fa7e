// Runs a module on the `vscode` API against the contents of the packaged .vsix.
import { runTests } from "@vscode/test-electron";
import { unzipSync } from "fflate";
import fs from "node:fs";
import path from "node:path";
import { vsixFile } from "../../scripts/project.js";
import { temporaryFolder } from "../support/files.js";
import { openWorkbench } from "./workbench.js";

const limitMs = 420_000;

function unpackedExtension() {
  return path.join(temporaryFolder(unzipSync(fs.readFileSync(vsixFile))), "extension");
}

/** The suite's exit code and report. */
export async function runInWorkbench(hostName, suiteFile, workspace) {
  const flags = hostName === "floor" ? [] : ["--vscode-option", "enable-smoke-test-driver"];
  const { page, server, close } = await openWorkbench(hostName, { flags });
  const lines = [];
  let timer;
  try {
    const exitCode = await new Promise((resolve, reject) => {
      timer = setTimeout(() => resolve("timed out"), limitMs);
      server.exited.then(() => resolve("the server ended"));
      page.on("crash", () => resolve("the page crashed"));
      const remote = (file) => `vscode-remote://${server.authority}${file}`;
      const payload = [
        ["extensionDevelopmentPath", remote(unpackedExtension())],
        ["extensionTestsPath", remote(suiteFile)],
        ["skipWelcome", "true"],
      ];
      Promise.all([
        page.exposeFunction("codeAutomationLog", (_level, args) => lines.push(args.join(" "))),
        page.exposeFunction("codeAutomationExit", resolve),
      ])
        .then(() => page.goto(server.url(workspace, payload)))
        .catch(reject);
    });
    return { exitCode, report: lines.filter((line) => !line.includes("native-watchdog")).join("\n") };
  } finally {
    clearTimeout(timer);
    await close();
  }
}

export function runOnDesktop(vscodeExecutablePath, suiteFile, workspace) {
  return runTests({
    vscodeExecutablePath,
    extensionDevelopmentPath: unpackedExtension(),
    extensionTestsPath: suiteFile,
    launchArgs: [workspace, "--disable-extensions", "--user-data-dir", temporaryFolder()],
  });
}
