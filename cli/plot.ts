import { plotFile, type PlotOptions } from "../src-core/jobs/plot.js";
import { reportingFailure } from "./failure.js";
import { exitStatus, printError, printJson } from "./output.js";

export function plot(file: string, flags: PlotOptions & { json?: boolean }): number {
  return reportingFailure(file, flags.json, () => {
    const { converged, warnings } = plotFile(file, flags);
    if (flags.json) printJson({ file: flags.output, converged, warnings });
    for (const warning of warnings) printError(`warning: ${warning}`);
    return converged ? exitStatus.done : exitStatus.failed;
  });
}
