// What the `result.json` of an Eliashberg run says of its temperatures.
import { readResult } from "../stored/result.js";
import type { ViewedFile } from "./file-format.js";
import type { SolvedState } from "./temperatures.js";

export function recordedStates(file: ViewedFile): SolvedState[] {
  const { temperatures } = readResult(file.path).results;
  const rows: (SolvedState & { status?: string })[] = Array.isArray(temperatures) ? temperatures : [];
  return rows.map(({ temperatureK, gapMeV, z, status }) => ({
    temperatureK,
    gapMeV,
    z,
    isUnconverged: status === "not-converged",
  }));
}
