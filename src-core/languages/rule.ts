import type { ReleaseRange } from "./release.js";
import type { Source, Span, TextEdit } from "./source.js";

/** Error: the real program stops. Warning: it runs, and the result is probably not what was meant. Hint: harmless. */
export type Severity = "error" | "warning" | "hint";

export interface Fix {
  readonly title: string;
  readonly edits: readonly TextEdit[];
}

export interface Related {
  readonly span: Span;
  readonly message: string;
  /** A neighbour from `Folder.read`; by default the file being checked. */
  readonly source?: Source;
}

export interface Finding {
  readonly span: Span;
  /** The values found, and what would do. */
  readonly message: string;
  /** Milder than the rule's own, where the program does not reach its check. */
  readonly severity?: Severity;
  readonly fixes?: readonly Fix[];
  readonly related?: readonly Related[];
}

export interface Diagnostic extends Finding {
  readonly code: string;
  readonly severity: Severity;
}

export interface RuleDescription extends ReleaseRange {
  /** Stable: users silence rules by it. */
  readonly code: string;
  readonly severity: Severity;
  /** The rule's line in the reference. */
  readonly summary: string;
}

export interface Rule<Input> extends RuleDescription {
  /** The code of a general rule whose finding this one replaces, where that is at its own or a related place. */
  readonly supersedes?: string;
  check(input: Input): Iterable<Finding>;
}

/** More findings of one rule than this help nobody, and a garbled file can have millions. */
export const maxFindingsPerRule = 200;

export function runRules<Input>(rules: readonly Rule<Input>[], input: Input): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const superseded = new Set<string>();
  for (const rule of rules) {
    let count = 0;
    for (const finding of rule.check(input)) {
      diagnostics.push({ ...finding, code: rule.code, severity: finding.severity ?? rule.severity });
      for (const { span } of rule.supersedes ? [finding, ...(finding.related ?? [])] : [])
        superseded.add(`${rule.supersedes} ${span.start}`);
      if (++count === maxFindingsPerRule) break;
    }
  }
  return diagnostics
    .filter(({ code, span }) => !superseded.has(`${code} ${span.start}`))
    .sort((a, b) => a.span.start - b.span.start);
}

export function isError({ severity }: { severity: Severity }): boolean {
  return severity === "error";
}

export function replace(span: Span, text: string, title = `Change to ${text}`): Fix {
  return { title, edits: [{ span, text }] };
}

/** A fix whose text is made only when it is read, as a long list takes time to write. */
export function lazyReplacement(title: string, span: Span, write: () => string): Fix {
  return {
    title,
    get edits() {
      return [{ span, text: write() }];
    },
  };
}
