import type { Rule } from "./rule.js";
import type { Source } from "./source.js";

interface HasSource {
  readonly source: Source;
}

export const wideEncoding: Rule<HasSource> = {
  code: "text/utf-16",
  severity: "error",
  summary: "Fortran programs cannot read a file saved as UTF-16.",
  *check({ source }) {
    if (!source.encoding.startsWith("utf-16")) return;
    yield {
      span: source.lineSpan(0),
      message: "This file is saved as UTF-16, which the program cannot read. Save it as UTF-8.",
    };
  },
};

export const carriageReturnsOnly: Rule<HasSource> = {
  code: "text/carriage-returns",
  severity: "warning",
  summary: "Lines that end in a bare carriage return may be read as one line.",
  *check({ source }) {
    if (source.text.includes("\n") || !source.text.includes("\r")) return;
    const whole = { start: 0, end: source.text.length };
    yield {
      span: source.lineSpan(0),
      message: "Lines end in a bare carriage return, so the program may read the whole file as one line.",
      fixes: [{ title: "Use line feeds", edits: [{ span: whole, text: source.text.replaceAll("\r", "\n") }] }],
    };
  },
};
