import type { Figure } from "../figures/figure.js";
import type { Language } from "../languages/language.js";
import type { Source, TextEdit } from "../languages/source.js";
import type { Progress } from "../solvers/progress.js";

export interface JobOptions {
  readonly fitBareBand?: boolean;
  /** A fit goes on to Tc. */
  readonly withTc?: boolean;
  /** Replaces the input's μ*. */
  readonly muStar?: number;
  /** μ* is chosen to give this Tc. */
  readonly measuredTcK?: number;
}

export type Override = readonly [key: string, value: string];

export interface OutputFile {
  /** From the result's folder, with `/` between folders. */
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
  /** Called only when the result is shown. */
  figure(): Figure;
  readonly files: readonly OutputFile[];
  /** Where the input itself wants its results, from its own folder. */
  readonly folder?: string;
  readonly proposal?: Proposal;
}

/** One kind of run: read, solve, and describe what to write. */
export interface Job<Input = unknown> {
  readonly id: string;
  readonly language: Language<Input>;
  /** Those that it takes. */
  readonly options: readonly (keyof JobOptions)[];
  /** The edit that `--set key=value` stands for. */
  override(input: Input, key: string, value: string): readonly TextEdit[];
  /** For an input without errors. */
  run(input: Input, options: JobOptions & { readonly file: string }, progress: Progress): JobOutcome;
  /** For a language of which only some inputs can be run. */
  isRunnable?(input: Input): boolean;
  /** The main numbers in one line, quickly. */
  headline?(input: Input, file: string): string;
}

/** The command was used wrongly; the input itself may be sound. */
export class UsageError extends Error {}
