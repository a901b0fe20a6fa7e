// text -> syntax tree -> typed settings + diagnostics -> solver -> result. Nothing here writes to disk.
import path from "node:path";
import type { Context } from "../languages/language.js";
import { maxInputBytes } from "../languages/limits.js";
import { languageById, recogniseLanguage } from "../languages/registry.js";
import type { PinnedReleases } from "../languages/release.js";
import { isError } from "../languages/rule.js";
import { withoutSilenced } from "../languages/silence.js";
import { applyEdits, Source } from "../languages/source.js";
import { noProgress, type Progress } from "../solvers/progress.js";
import { locate, type LocatedDiagnostic } from "./check.js";
import { DiskFolder } from "./disk-folder.js";
import { readSource } from "./disk.js";
import { UsageError, type Job, type JobOptions, type JobOutcome } from "./job.js";
import { jobs } from "./registry.js";

export interface RunRequest extends JobOptions {
  readonly file: string;
  /** Texts that go before the disk's, by absolute path: the editor's unsaved files. */
  readonly unsaved?: Readonly<Record<string, string>>;
  /** The language that the user has chosen; by default it is recognised. */
  readonly languageId?: string;
  readonly overrides?: readonly (readonly [key: string, value: string])[];
  readonly pinned?: PinnedReleases;
}

export interface Run extends JobOutcome {
  readonly job: string;
  readonly file: string;
  /** The input as it was run, overrides included. */
  readonly source: Source;
  /** The input's warnings and hints. */
  readonly diagnostics: readonly LocatedDiagnostic[];
  /** The absolute paths that the result depends on. */
  readonly dependencies: readonly string[];
}

export class InvalidInputError extends Error {
  constructor(
    readonly file: string,
    readonly diagnostics: readonly LocatedDiagnostic[],
  ) {
    const errors = diagnostics.filter(isError);
    const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
    super(`${path.basename(file)}:${errors[0].line}: ${errors[0].message}${more}`);
  }
}

export function jobFor(source: Source, languageId?: string): Job | undefined {
  const language = languageById(languageId ?? "") ?? recogniseLanguage(source);
  return jobs.find((job) => job.language === language);
}

export function runInput(request: RunRequest, progress: Progress = noProgress): Run {
  const { file, unsaved = {}, overrides = [], pinned = {} } = request;
  const unsavedText = (name: string): string | undefined => (Object.hasOwn(unsaved, name) ? unsaved[name] : undefined);
  const text = unsavedText(path.resolve(file));
  let source = text === undefined ? readSource(file, maxInputBytes) : new Source(path.basename(file), text);
  const job = jobFor(source, request.languageId) ?? refuse(source, file);
  const folder = new DiskFolder(path.dirname(file), unsavedText);
  const context: Context = { folder, pinned };
  for (const [key, value] of overrides) {
    if (/[\r\n]/.test(value)) throw new UsageError(`The value of ${key} must be on one line.`);
    const edits = job.override(job.language.read(source, context), key, value);
    source = new Source(source.name, applyEdits(source.text, edits), source.encoding);
  }
  const { input, diagnostics } = job.language.analyse(source, context);
  // Silencing hides a message; it does not make a faulty input runnable.
  const shown = new Set(withoutSilenced(diagnostics, source, []));
  const located = diagnostics
    .filter((found) => isError(found) || shown.has(found))
    .map((found) => locate(found, source, file));
  if (located.some(isError)) throw new InvalidInputError(file, located);
  const outcome = job.run(input, request, progress);
  const dependencies = [
    path.resolve(file),
    ...outcome.dataFiles.map(({ name }) => path.resolve(path.dirname(file), name)),
  ];
  return { ...outcome, job: job.id, file, source, diagnostics: located, dependencies };
}

function refuse(source: Source, file: string): never {
  const language = recogniseLanguage(source);
  const runnable = jobs.map((job) => job.language.title).join(", ");
  const what = language
    ? `Migdal checks ${language.title} inputs but does not run them`
    : "this is not an input that Migdal knows";
  throw new UsageError(`${file}: ${what}. It runs inputs of: ${runnable}.`);
}
