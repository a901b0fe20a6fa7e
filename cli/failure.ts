import { describeFailure } from "../src-core/jobs/failure.js";
import { diagnosticText } from "./check.js";
import { exitStatus, printError, printJson } from "./output.js";

/** Runs a command on a file. A failure becomes a message, an exit status and, with `--json`, still one JSON value. */
export function reportingFailure(file: string, json: boolean | undefined, command: () => number): number {
  try {
    return command();
  } catch (error) {
    const { kind, message, diagnostics } = describeFailure(error);
    if (json) printJson({ error: message, diagnostics });
    if (diagnostics) for (const diagnostic of diagnostics) console.error(diagnosticText(file, diagnostic));
    else printError(kind === "foreign-files" ? `${message} Use --force to replace them, or --out.` : message);
    return kind === "input" ? exitStatus.failed : exitStatus.usage;
  }
}
