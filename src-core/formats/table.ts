// Columns of numbers as programs, people and spreadsheets save them.
import { FileError } from "./file-error.js";
import { detectDialect, splitNames, type Row } from "./table-dialect.js";
import { excerpt, looksBinary } from "./text.js";

/** Lines count from 1. */
export interface Problem {
  readonly line: number;
  readonly message: string;
}

export interface Table {
  /** An empty cell, `NaN` or `****` is NaN. */
  readonly columns: readonly Float64Array[];
  /** From the last line above the numbers that has a name for each column. */
  readonly names?: readonly string[];
  /** The line of each row. */
  readonly lines: Int32Array;
  /** The rows that follow a blank line, a comment or a line that was left out. */
  readonly blockStarts: readonly number[];
  /** The lines above the first row and below the last, comments included. */
  readonly heading: readonly string[];
  readonly footer: readonly string[];
  /** Lines among the rows that were left out, and a last row that is cut short. */
  readonly problems: readonly Problem[];
  /** The line in the middle of which a half-written file ends. It is then not among the problems. */
  readonly cutLine?: number;
  /** The rows of the file, where the columns hold only a sample of them. */
  readonly unthinnedRows?: number;
}

export const maxTableBytes = 200 * 1024 * 1024;
const maxProblems = 20;

export function readTable(text: string, file: string): Table {
  if (looksBinary(text)) throw new FileError(file, "this is a binary file, not columns of numbers");
  const textLines = text.split(text.includes("\r") ? /\r\n?|\n/ : "\n");
  const { readRow, width, hasLabels } = detectDialect(textLines, file);
  const columns = Array.from({ length: width }, () => new Float64Array(textLines.length));
  const lines = new Int32Array(textLines.length);
  const blockStarts: number[] = [];
  const leftOut: { line: number; row: Row }[] = [];
  let count = 0;
  for (let index = 0; index < textLines.length; index++) {
    const row = readRow(textLines[index]);
    if (!row) continue;
    // Above the rows, "10 20 K" is a title; among them it is a row with a remark.
    if (row.numbers.length !== width || (row.text !== undefined && !hasLabels && count === 0)) {
      if (count > 0 || isDamagedRow(row, textLines[index], width)) leftOut.push({ line: index + 1, row });
      continue;
    }
    if (count > 0 && lines[count - 1] !== index) blockStarts.push(count);
    for (let column = 0; column < width; column++) columns[column][count] = row.numbers[column];
    lines[count++] = index + 1;
  }
  if (count === 0) throw new FileError(file, "no columns of numbers were found");
  const lastLine = lines[count - 1];
  const heading = textLines.slice(0, lines[0] - 1).filter((line) => line.trim() !== "");
  const footer = textLines.slice(lastLine).filter((line) => line.trim() !== "");
  // Below the rows, text starts a footer; numbers right after them are a row that went wrong.
  const isFault = ({ line, row }: (typeof leftOut)[number]): boolean =>
    line < lastLine ||
    (line === lastLine + 1 && (row.numbers.length > 0 || isDamagedRow(row, textLines[line - 1], width)));
  return {
    columns: columns.map((column) => column.slice(0, count)),
    names: heading.map((line) => splitNames(line, width, hasLabels)).findLast(Boolean),
    lines: lines.slice(0, count),
    blockStarts,
    heading,
    footer,
    problems: leftOut
      .filter(isFault)
      .slice(0, maxProblems)
      .map(({ line, row }) => ({ line, message: rowFault(row, width) })),
  };
}

/** Whether a line outside the rows is one of them gone wrong, rather than a title, a count or a footer. */
function isDamagedRow({ numbers, text }: Row, line: string, width: number): boolean {
  // Counts and sizes are whole numbers; a row of data is seldom only that.
  const isFractional = numbers.some((value) => !Number.isInteger(value));
  if (text === undefined) return isFractional && numbers.length >= width;
  if (numbers.length > 0) return isFractional && numbers.length + 1 >= width;
  const cells = line.trim().split(/[\s,;]+/);
  return cells.length === width && width > 1 && cells.every((cell) => /\d\.\d/.test(cell));
}

function rowFault({ numbers, text }: Row, width: number): string {
  if (text !== undefined && numbers.length <= width) return `"${excerpt(text)}" is not a number`;
  return `the row has ${numbers.length} number${numbers.length === 1 ? "" : "s"} where the others have ${width}`;
}

/** For data that a solver runs on: the first `count` rows must be whole and finite in their first `width` columns. */
export function requireSound(table: Table, file: string, width: number, count = table.lines.length): void {
  if (table.columns.length < width) {
    throw new FileError(
      file,
      `${width} columns are needed, and there ${table.columns.length === 1 ? "is 1" : `are ${table.columns.length}`}`,
      table.lines[0],
    );
  }
  const rows = Math.min(count, table.lines.length);
  const lastLine = count > rows ? Infinity : table.lines[rows - 1];
  const problem = table.problems.find(({ line }) => line < lastLine);
  if (problem) throw new FileError(file, problem.message, problem.line);
  for (let row = 0; row < rows; row++) {
    const column = table.columns.findIndex((values, index) => index < width && !Number.isFinite(values[row]));
    if (column >= 0) throw new FileError(file, `column ${column + 1} has no finite number`, table.lines[row]);
  }
}

export interface NamedColumn {
  readonly name: string;
  readonly values: ArrayLike<number>;
}

/** Fixed-width columns under a `#` line of names, which gnuplot and numpy skip. */
export function writeTable(columns: readonly NamedColumn[]): string {
  const widths = columns.map(({ name }) => Math.max(17, name.length + 2));
  const line = (cells: string[]): string => cells.map((cell, index) => cell.padStart(widths[index])).join("");
  const rows = Array.from(columns[0].values, (_, row) =>
    line(columns.map(({ values }) => values[row].toExponential(8))),
  );
  return [`#${line(columns.map(({ name }) => name)).slice(1)}`, ...rows, ""].join("\n");
}
