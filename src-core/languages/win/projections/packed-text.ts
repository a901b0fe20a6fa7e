import type { Token } from "../../token.js";

/** A row in lower case and without its blanks, as the program reads projections, that remembers its places. */
export class PackedText implements Token {
  readonly start: number;
  readonly end: number;

  private constructor(
    readonly text: string,
    /** The source offset of each character, and of the end. */
    private readonly offsets: readonly number[],
  ) {
    this.start = offsets[0];
    this.end = text === "" ? this.start : offsets[text.length - 1] + 1;
  }

  static of({ text, start, end }: Token): PackedText {
    const kept = [...text.matchAll(/[^ \t]/g)];
    const packed = kept.map(([character]) => character).join("");
    const lower = packed.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    return new PackedText(lower, [...kept.map(({ index }) => start + index), end]);
  }

  slice(from: number, to = this.text.length): PackedText {
    const first = Math.min(from, to);
    return new PackedText(this.text.slice(first, to), this.offsets.slice(first, to + 1));
  }

  /** The text before the first `mark`, and the text after it if there is one. */
  cut(mark: string): [before: PackedText, after?: PackedText] {
    const at = this.text.indexOf(mark);
    return at < 0 ? [this] : [this.slice(0, at), this.slice(at + mark.length)];
  }

  split(mark: string): PackedText[] {
    let from = 0;
    return this.text.split(mark).map((part) => {
      from += part.length + mark.length;
      return this.slice(from - part.length - mark.length, from - mark.length);
    });
  }
}
