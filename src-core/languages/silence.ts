import type { Diagnostic } from "./rule.js";
import type { Source } from "./source.js";

const marker = "migdal-ignore";
const directive = /[!#][ \t]*migdal-ignore(-file)?\b([^\r\n]*)/g;

/** A pattern is a rule's code, or ends in `*` to stand for all codes that start alike. */
function matches(patterns: readonly string[], code: string): boolean {
  return patterns.some((pattern) => (pattern.endsWith("*") ? code.startsWith(pattern.slice(0, -1)) : pattern === code));
}

/**
 * Drops what the user has silenced: by setting, by a `migdal-ignore-file CODE…` comment, or by a `migdal-ignore CODE…`
 * comment at the end of the line or alone on the line above.
 */
export function withoutSilenced(
  diagnostics: readonly Diagnostic[],
  source: Source,
  disabledRules: readonly string[],
): Diagnostic[] {
  const everywhere = [...disabledRules];
  const byLine = new Map<number, string[]>();
  for (const comment of source.text.includes(marker) ? source.text.matchAll(directive) : []) {
    const patterns = comment[2].match(/[\w-]+\/[\w*-]+|\*/g) ?? ["*"];
    const { line } = source.positionAt(comment.index);
    const standsAlone = source.text.slice(source.lineSpan(line).start, comment.index).trim() === "";
    const target = standsAlone ? line + 1 : line;
    if (comment[1]) everywhere.push(...patterns);
    else byLine.set(target, [...(byLine.get(target) ?? []), ...patterns]);
  }
  return diagnostics.filter(
    ({ code, span }) =>
      !matches(everywhere, code) && !matches(byLine.get(source.positionAt(span.start).line) ?? [], code),
  );
}
