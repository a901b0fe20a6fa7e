import type { Figure } from "../figures/figure.js";
import type { Language } from "../languages/language.js";
import type { Source, TextEdit } from "../languages/source.js";
import type { Progress } from "../solvers/progress.js";

export interface JobOptions {
  readonly fitBareBand?: boolean;
  readonly threads?: number;
}

export interface OutputFile {
  /** A plain name, without folders. */
  readonly name: string;
  /** Called only when the result is saved, so a live refit does not pay for it. */
  content(): string | Uint8Array;
}

/** A change to the input that follows from the result. */
export interface Proposal {
  readonly question: string;
  readonly edits: readonly TextEdit[];
}

export interface JobOutcome {
  readonly converged: boolean;
  readonly warnings: readonly string[];
  /** As they were used, under the input's own names and units. */
  readonly settings: Readonly<Record<string, unknown>>;
  readonly results: Readonly<Record<string, unknown>>;
  /** The files that were read besides the input. */
  readonly dataFiles: readonly Source[];
  /** For the terminal. */
  readonly summary: string;
  readonly figure: Figure;
  readonly files: readonly OutputFile[];
  readonly proposal?: Proposal;
}

/** One kind of run: read, solve, and describe what to write. */
export interface Job<Input = unknown> {
  readonly id: string;
  readonly language: Language<Input>;
  /** The edit that `--set key=value` stands for. */
  override(input: Input, key: string, value: string): readonly TextEdit[];
  /** For an input without errors. */
  run(input: Input, options: JobOptions & { readonly file: string }, progress: Progress): JobOutcome;
}

/** The command was used wrongly; the input itself may be sound. */
export class UsageError extends Error {}
