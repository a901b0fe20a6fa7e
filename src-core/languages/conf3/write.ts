// Writing and changing rows.
import type { TextEdit } from "../source.js";
import { rowKeywords, type RowName } from "./catalogue.js";
import type { Conf3Input } from "./input.js";

export function quotedIfNeeded(value: string): string {
  if (/^[^\s,;!#'"]+$/.test(value)) return value;
  return value.includes('"') ? `'${value}'` : `"${value}"`;
}

export function writeConf3(values: Readonly<Record<RowName, string | number>>, edgesMeV: readonly number[]): string {
  const words = rowKeywords.map(({ name }) => quotedIfNeeded(`${values[name]}`));
  const column = Math.max(...words.map((word) => word.length)) + 2;
  const lines = rowKeywords.map(({ name }, index) => words[index].padEnd(column) + name);
  return [...lines, ...edgesMeV, ""].join("\n");
}

/** Undefined if the file does not reach that row. */
export function setRow(input: Conf3Input, name: RowName, value: string): TextEdit | undefined {
  const token = input.row(name)?.token;
  return token && { span: { start: token.start, end: token.end }, text: quotedIfNeeded(value) };
}

/** Sets NBIN and the edges together. */
export function setEdges(input: Conf3Input, edges: readonly string[]): TextEdit | undefined {
  const count = input.row("NBIN")?.token;
  const text = [edges.length - 1, ...edges.map(quotedIfNeeded), ""].join(input.source.newline);
  return count && { span: { start: count.start, end: input.source.text.length }, text };
}
