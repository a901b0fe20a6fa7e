import type { Source, Span, TextEdit } from "../../source.js";
import type { Token } from "../../token.js";
import { winKeyword } from "../catalogue/index.js";
import type { WinInput } from "../input.js";
import { maxLineLength, type Setting } from "../tree.js";

/** A value that starts with a separator would be read differently after one. */
function settingText({ name, value }: Setting): string | undefined {
  return winKeyword(name.text) && /^[^=:]/.test(value.text) ? `${name.text} = ${value.text}` : undefined;
}

function frameText({ text }: Token): string {
  return text.replace(/^(begin|end)[ \t]*(\w+)$/i, "$1 $2");
}

/** Replaces a line's text, and keeps its comment. Long lines stay, since shifting them changes what is read. */
function rewrite(source: Source, span: Span, text: string | undefined, keepsIndent = false): TextEdit[] {
  const line = source.lineAt(span.start);
  if (text === undefined || line.end - line.start > maxLineLength) return [];
  const tail = source.text.slice(span.end, line.end);
  const comment = /[!#]/.test(tail) ? tail.replace(/^(?=[!#])/, " ").replace(/[ \t]+$/, "") : "";
  const replaced = { start: keepsIndent ? span.start : line.start, end: line.end };
  const isTooLong = replaced.start - line.start + text.length > maxLineLength;
  return isTooLong || text + comment === source.slice(replaced) ? [] : [{ span: replaced, text: text + comment }];
}

/** Settings become `name = value` at the margin. Rows keep their columns, and lose only trailing blanks. */
export function format({ tree, source }: WinInput): TextEdit[] {
  const settings = tree.settings.flatMap((setting) => rewrite(source, setting, settingText(setting)));
  const blocks = tree.blocks.flatMap(({ begin, closing, rows }) => [
    ...[begin, closing].flatMap((line) => (line ? rewrite(source, line, frameText(line)) : [])),
    ...rows.flatMap((row) => rewrite(source, row, source.slice(row), true)),
  ]);
  return [...settings, ...blocks];
}
