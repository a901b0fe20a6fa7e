import type { Source, Span } from "../source.js";
import type { Token } from "../token.js";

/** Wannier90 reads no further into a line. */
export const maxLineLength = 255;

/** One line outside the blocks, without its comment. */
export interface Setting extends Span {
  /** The name in lower case. */
  readonly key: string;
  readonly name: Token;
  readonly separator?: Token;
  /** Empty where the value is missing. */
  readonly value: Token;
}

export interface Block extends Span {
  /** The catalogue's name for it; none for a block that no release has. */
  readonly key?: string;
  readonly begin?: Token;
  readonly closing?: Token;
  /** The `begin` line, or the `end` line where there is none. */
  readonly heading: Token;
  /** From the end of the `begin` line's text to the start of the `end` line. */
  readonly body: Span;
  /** Without comments, blank lines and the blanks around them. */
  readonly rows: readonly Span[];
}

export interface WinTree {
  readonly source: Source;
  readonly settings: readonly Setting[];
  readonly blocks: readonly Block[];
  /** Text other than comments past `maxLineLength`. */
  readonly overflows: readonly Span[];
}

export function tokenAt(source: Source, { start, end }: Span): Token {
  return { text: source.text.slice(start, end), start, end };
}

/** A part of a token, by offsets into its text. */
export function partOf(token: Token, from: number, to = token.text.length): Token {
  const text = token.text.slice(from, to);
  return { text, start: token.start + from, end: token.start + from + text.length };
}

export function wordsOf(token: Token, word = /[^ \t]+/g): Token[] {
  return [...token.text.matchAll(word)].map((match) => partOf(token, match.index, match.index + match[0].length));
}
