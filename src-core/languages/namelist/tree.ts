import type { Finding } from "../rule.js";
import type { Source, Span } from "../source.js";
import type { Token } from "../token.js";

/** One entry of a value list. `null` leaves an element as it is; `broken` has a syntax fault of its own. */
export interface Value extends Token {
  readonly kind: "word" | "string" | "null" | "placeholder" | "broken";
  /** The r of `r*value`. */
  readonly repeat: number;
  /** Without the repeat count and, for a string, without its quotes. */
  readonly content: string;
}

export interface Assignment extends Span {
  readonly name: Token;
  /** With their parentheses. */
  readonly subscripts?: Token;
  readonly equals?: Token;
  readonly values: readonly Value[];
}

export interface Group extends Span {
  /** In lower case, without the `&`. */
  readonly name: string;
  readonly opening: Token;
  readonly assignments: readonly Assignment[];
  /** The `/` or `&end`. */
  readonly closing?: Token;
  /** From the end of the closing line to the next namelist: cards and point lists. */
  readonly tail: Span;
  /** Placeholders that stand for whole assignments. */
  readonly placeholders: readonly Span[];
  /** It has more assignments than are read, so its defaults cannot be told. */
  readonly isTruncated: boolean;
  readonly syntaxFaults: readonly Finding[];
}

export interface NamelistTree {
  readonly source: Source;
  readonly groups: readonly Group[];
  readonly comments: readonly Token[];
}
