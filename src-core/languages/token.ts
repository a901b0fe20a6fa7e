import type { IToken } from "chevrotain";
import type { Span } from "./source.js";

/** A piece of the text, with its place. */
export interface Token extends Span {
  readonly text: string;
}

export function toToken({ image, startOffset }: IToken): Token {
  return { text: image, start: startOffset, end: startOffset + image.length };
}

/** Whether only blanks lie between the start of its line and `offset`. */
export function startsLine(text: string, offset: number): boolean {
  let before = offset - 1;
  while (text[before] === " " || text[before] === "\t") before--;
  return before < 0 || text[before] === "\n" || text[before] === "\r";
}

export function matchAt(stickyPattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  stickyPattern.lastIndex = offset;
  return stickyPattern.exec(text);
}
