// The `result.json` of one of Migdal's runs.
import { factsTable } from "../../figures/summary.js";
import { FileError } from "../../formats/file-error.js";
import type { FileFormat, ViewedFile } from "./file-format.js";
import { alongTemperature, type SolvedState } from "./temperatures.js";

export interface RunRecord {
  readonly job?: string;
  readonly converged?: boolean;
  readonly results: Readonly<Record<string, unknown>>;
  readonly states: readonly SolvedState[];
}

export function readRunRecord(file: ViewedFile): RunRecord {
  const text = file.text();
  try {
    const { job, converged, results = {} } = JSON.parse(text);
    const rows: (SolvedState & { status?: string; converged?: boolean })[] = results.temperatures ?? [];
    const states = rows.map(({ temperatureK, gapMeV, z, status, converged }) => ({
      temperatureK,
      gapMeV,
      z,
      isUnconverged: status === "not-converged" || converged === false,
    }));
    return { job: String(job), converged, results, states };
  } catch {
    throw new FileError(file.path, "this is not the whole record of a run");
  }
}

export const runRecordFormat: FileFormat = {
  id: "result",
  title: "Record of a run",
  matches: ({ headText }) => /^\s*\{\s*"formatVersion"/.test(headText),
  describe(file) {
    const { job, converged, results, states } = readRunRecord(file);
    const plain = Object.entries(results).filter(([, value]) => typeof value === "number" || typeof value === "string");
    return {
      results,
      figure: {
        title: file.plainName,
        notices: converged === false ? ["The run did not converge."] : [],
        panels: states.length > 0 ? alongTemperature(states).panels : [],
        tables: [factsTable("Results", { job, ...(Object.fromEntries(plain) as Record<string, number | string>) })],
      },
    };
  },
};
