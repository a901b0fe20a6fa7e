// The calculations of a workspace, each with its stored results.
import path from "node:path";
import { headlineNumbers } from "../../figures/quantities.js";
import { plainText } from "../../figures/figure.js";
import { FileError, orFileError } from "../../formats/file-error.js";
import { decodeText } from "../../formats/text.js";
import { mayBeInputName } from "../../languages/limits.js";
import { recogniseLanguage } from "../../languages/registry.js";
import { Source } from "../../languages/source.js";
import { programs } from "../cluster/programs.js";
import { readHead, statFile } from "../disk.js";
import { jobs } from "../registry.js";
import type { ResultRecord } from "../save.js";
import { changedInputs, changesText, inputOfResult, readResult } from "./result.js";

export interface ResultEntry {
  /** Its result.json. */
  readonly file: string;
  readonly job: string;
  readonly headline: string;
  readonly converged: boolean;
  /** What has become of its inputs since, if anything. */
  readonly changes?: string;
  readonly savedAtMs: number;
}

export interface Calculation {
  readonly file: string;
  /** The language's title. */
  readonly kind?: string;
  readonly isRunnable: boolean;
  readonly hasProgram: boolean;
  readonly results: ResultEntry[];
}

function headlineOf({ results }: ResultRecord): string {
  return headlineNumbers(results)
    .slice(0, 2)
    .map(({ label, text }) => `${plainText(label)} = ${text}`)
    .join(", ");
}

function calculationOf(file: string, hasResult: boolean): Calculation {
  const head = orFileError(() => decodeText(readHead(file, 2 ** 16)).text);
  const language = head instanceof FileError ? undefined : recogniseLanguage(new Source(path.basename(file), head));
  return {
    file,
    kind: language?.title,
    isRunnable: !(head instanceof FileError) && (hasResult || jobs.some((job) => job.language === language)),
    hasProgram: programs.some((program) => program.language === language?.id),
    results: [],
  };
}

/** @param files Inputs and result.json files, among others. A member of a sweep is reached through the sweep. */
export function survey(files: readonly string[]): Calculation[] {
  const found = new Map<string, Calculation>();
  for (const file of files.filter((own) => path.basename(own) === "result.json")) {
    orFileError(() => {
      const record = readResult(file);
      const input = inputOfResult(path.dirname(file), record);
      const calculation = found.get(input) ?? calculationOf(input, true);
      const changes = changesText(changedInputs(record, input)) || undefined;
      const { job, converged } = record;
      calculation.results.push({
        file,
        job,
        converged,
        changes,
        headline: headlineOf(record),
        savedAtMs: statFile(file).mtimeMs,
      });
      found.set(input, calculation);
    });
  }
  for (const file of files.filter((own) => !found.has(own) && mayBeInputName(path.basename(own)))) {
    const calculation = calculationOf(file, false);
    if (calculation.kind) found.set(file, calculation);
  }
  return [...found.values()].sort((a, b) => a.file.localeCompare(b.file, "en", { numeric: true }));
}
