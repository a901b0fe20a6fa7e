// What the logs of an input say about its lines.
import type { Context } from "../language.js";
import { logNames } from "../logs.js";
import { namesIn, outputHeads } from "../neighbours.js";
import type { Diagnostic } from "../rule.js";
import { Source, type Span } from "../source.js";
import { logLanguage } from "./index.js";

const maxLogs = 6;

/** Findings of a log, on the input that they blame. */
export interface Marks {
  readonly input: Source;
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * The first place that a finding of a log points to is in its input. A mark is never an error, which would block a run,
 * and there is none on an input that was saved after the log.
 */
export function marksOf(log: Source, diagnostics: readonly Diagnostic[], { folder }: Context): Marks[] {
  const blamed = ({ related }: Diagnostic): Source | undefined => related?.[0]?.source;
  return [...new Set(diagnostics.map(blamed))].flatMap((input) => {
    const found = diagnostics.filter((diagnostic) => blamed(diagnostic) === input);
    const [inputMs = NaN, logMs = NaN] = [input, log].map((source) => source && folder.modifiedMs(source.name));
    if (!input || !(inputMs <= logMs) || logLanguage.recognise(input) > 0) return [];
    const marks = found.map(({ code, severity, span, message, related = [] }): Diagnostic => ({
      code,
      severity: severity === "hint" ? "hint" : "warning",
      span: related[0].span,
      message: `${severity === "error" ? "The last run failed" : "From the last run"}: ${message}`,
      related: [{ source: log, span, message: "The log says so here." }],
    }));
    return { input, diagnostics: marks };
  });
}

/** Only the newest output counts, and those that Wannier90 writes itself. */
function logsOf(inputName: string, context: Context): string[] {
  const modifiedMs = (name: string): number => context.folder.modifiedMs(name) ?? -Infinity;
  const newest = (names: readonly string[]): string[] =>
    names.filter((name) => modifiedMs(name) >= modifiedMs(inputName)).sort((a, b) => modifiedMs(b) - modifiedMs(a));
  const saying = (words: string): string[] =>
    outputHeads(context, ".").flatMap(({ path, text }) => (text.includes(words) ? path : []));
  if (inputName.endsWith(".win")) {
    const own = ["wout", "werr", "node_00000.werr"].map((ending) => inputName.replace(/win$/, ending));
    return [own, saying("Program PW2WANNIER")].flatMap((names) => newest(names).slice(0, 1));
  }
  const names = namesIn(context, ".");
  const [output = "CRASH"] = newest([
    ...logNames(new Source(inputName, "")),
    ...saying(`Reading input from ${inputName}`),
  ]);
  return newest([output, ...names.filter((name) => name.endsWith(".wout"))]).slice(0, maxLogs);
}

/** @param context Its folder must give the input as it is saved, which is what the program read. */
export function marksOn(inputName: string, context: Context): Marks[] {
  return logsOf(inputName, context).flatMap((name) => {
    const log = context.folder.readLog(name);
    if (!log || logLanguage.recognise(log) === 0) return [];
    const marks = marksOf(log, logLanguage.analyse(log, context).diagnostics, context);
    return marks.filter(({ input }) => input.name === inputName);
  });
}

/** The same place on the nearest line of the edited text that still reads the same. */
function movedSpan(saved: Source, { start, end }: Span, edited: Source): Span | undefined {
  const { line, column } = saved.positionAt(start);
  const text = saved.slice(saved.lineSpan(line));
  for (let distance = 0; distance < Math.max(edited.lineCount, line + 1); distance++) {
    for (const candidate of [line + distance, line - distance]) {
      const own = candidate >= 0 && candidate < edited.lineCount ? edited.lineSpan(candidate) : undefined;
      if (own && edited.slice(own) === text)
        return { start: own.start + column, end: Math.min(own.end, own.start + column + end - start) };
    }
  }
  return undefined;
}

/** The marks whose lines are unchanged in the editor's text, each once. */
export function placeMarks(marks: readonly Marks[], edited: Source): Diagnostic[] {
  const placed = new Map<string, Diagnostic>();
  for (const { input, diagnostics } of marks) {
    for (const mark of diagnostics) {
      const span = movedSpan(input, mark.span, edited);
      const key = `${mark.code} ${span?.start}`;
      if (span && !placed.has(key)) placed.set(key, { ...mark, span });
    }
  }
  return [...placed.values()];
}
