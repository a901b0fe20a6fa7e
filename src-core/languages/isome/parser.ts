// TOML with recovery. The library stops at its first fault, so it is given one statement at a time.
import { ParseError, parseTOML, type AST } from "toml-eslint-parser";
import type { Source, Span } from "../source.js";

/** `other` is a date, a table or a list within a list, which no key takes. */
export type Value = Span &
  (
    | { readonly kind: "number"; readonly value: number }
    | { readonly kind: "boolean"; readonly value: boolean }
    | { readonly kind: "string"; readonly value: string }
    | { readonly kind: "list"; readonly items: readonly Value[] }
    | { readonly kind: "other" }
  );

/** A statement without its comment: `key = value`, or what was meant as one. */
export interface Entry extends Span {
  readonly key?: Span & { readonly text: string };
  /** The offset of the equals sign. */
  readonly equals?: number;
  /** What follows the equals sign. */
  readonly valueSpan: Span;
  readonly value?: Value;
  readonly isTableHeading: boolean;
  readonly fault?: string;
}

export interface IsomeTree {
  readonly source: Source;
  readonly entries: readonly Entry[];
  /** Where reading stopped in a file with more than `maxEntries`. */
  readonly cutAt?: number;
}

export const maxEntries = 1000;
const maxEntryLength = 20_000;
const keyAhead = /[ \t]*(?:"([\w.-]{1,200})"|'([\w.-]{1,200})'|([\w.-]{1,200}))[ \t]*(=?)[ \t]*/y;
const lineEnd = /[\r\n]|$/g;

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

const endOfLine = (text: string, offset: number): number => matchAt(lineEnd, text, offset)?.index ?? text.length;

/** Where the string that opens at `start` ends; an open one ends with its line. */
function endOfString(text: string, start: number): number {
  const quote = text[start];
  const closer = text.startsWith(quote.repeat(3), start) ? quote.repeat(3) : quote;
  for (let at = start + closer.length; at < Math.min(text.length, start + maxEntryLength); at++) {
    if (text.startsWith(closer, at)) return at + closer.length;
    if (closer === quote && "\r\n".includes(text[at])) break;
    if (quote === '"' && text[at] === "\\" && !"\r\n".includes(text[at + 1])) at++;
  }
  return endOfLine(text, start);
}

/** A statement ends with its line or, while a bracket is open, before the next line that sets a key. */
function endOfStatement(text: string, start: number): number {
  let depth = 0;
  let end = start;
  for (let at = start; at < text.length;) {
    const character = text[at];
    if (character === "#") at = endOfLine(text, at);
    else if (character === "\n" || character === "\r") {
      if (depth <= 0 || matchAt(keyAhead, text, ++at)?.[4]) break;
    } else if (character === " " || character === "\t") at++;
    else {
      if ("[{".includes(character)) depth++;
      if ("]}".includes(character)) depth--;
      end = at = `"'`.includes(character) ? endOfString(text, at) : at + 1;
    }
  }
  return end;
}

function toValue(node: AST.TOMLContentNode, offset: number, isItem = false): Value {
  const span = { start: offset + node.range[0], end: offset + node.range[1] };
  if (node.type === "TOMLArray" && !isItem) {
    return { ...span, kind: "list", items: node.elements.map((item) => toValue(item, offset, true)) };
  }
  if (node.type !== "TOMLValue") return { ...span, kind: "other" };
  if (node.kind === "integer" || node.kind === "float") return { ...span, kind: "number", value: node.value };
  if (node.kind === "boolean") return { ...span, kind: "boolean", value: node.value };
  return node.kind === "string" ? { ...span, kind: "string", value: node.value } : { ...span, kind: "other" };
}

/** The one statement in `text`, or what is wrong with it. */
function parseStatement(text: string): AST.TOMLKeyValue | AST.TOMLTable | string {
  if (text.length > maxEntryLength) return `A setting may have ${maxEntryLength} characters at most`;
  try {
    const statements = parseTOML(text).body[0].body;
    return statements.length === 1 ? statements[0] : "Expected one key and its value";
  } catch (error) {
    if (error instanceof ParseError) return error.message;
    if (error instanceof RangeError) return "The value is nested too deeply or is out of range";
    throw error;
  }
}

/** `text` as a TOML value, if it is one and nothing more. */
export function parseValue(text: string): Value | undefined {
  const node = parseStatement(`v=${text}`);
  const value = typeof node !== "string" && node.type === "TOMLKeyValue" ? toValue(node.value, -2) : undefined;
  return value?.end === text.length ? value : undefined;
}

function readEntry(text: string, span: Span): Entry {
  const { start, end } = span;
  const own = text.slice(start, end);
  const node = parseStatement(own);
  if (typeof node === "string") {
    const [whole = "", basic, literal, bare, sign] = matchAt(keyAhead, own, 0) ?? [];
    const name = basic ?? literal ?? bare;
    const key = name ? { text: name, start, end: start + name.length + (bare ? 0 : 2) } : undefined;
    const equals = sign ? start + whole.indexOf("=") : undefined;
    return {
      ...span,
      key,
      equals,
      valueSpan: { start: start + whole.length, end },
      isTableHeading: false,
      fault: node,
    };
  }
  if (node.type === "TOMLTable") return { ...span, valueSpan: span, isTableHeading: true };
  const name = node.key.keys.map((part) => (part.type === "TOMLBare" ? part.name : part.value)).join(".");
  const key = { text: name, start, end: start + node.key.range[1] };
  const value = toValue(node.value, start);
  const valueSpan = { start: value.start, end: value.end };
  return { ...span, key, equals: text.indexOf("=", key.end), valueSpan, value, isTableHeading: false };
}

export function parseIsome(source: Source): IsomeTree {
  const { text } = source;
  const entries: Entry[] = [];
  for (let at = 0; at < text.length;) {
    if (" \t\r\n".includes(text[at])) at++;
    else if (text[at] === "#") at = endOfLine(text, at);
    else if (entries.length === maxEntries) return { source, entries, cutAt: at };
    else {
      const end = endOfStatement(text, at);
      entries.push(readEntry(text, { start: at, end }));
      at = end;
    }
  }
  return { source, entries };
}
