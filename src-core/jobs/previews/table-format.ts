import { columnsOf } from "../../figures/columns.js";
import type { Axis, Figure } from "../../figures/figure.js";
import type { Table } from "../../formats/table.js";
import type { Description, ViewedFile } from "./file-format.js";

export interface TableDescription extends Partial<Omit<Description, "figure">>, Omit<Figure, "title" | "columns"> {
  /** One for each column; by default from the file's heading. */
  readonly axes?: readonly Axis[];
}

/** A kind of column file that Migdal knows the meaning of. */
export interface TableFormat {
  /** The `format` of `migdal inspect --json`. */
  readonly id: string;
  readonly title: string;
  matches(fileName: string, table: Table, file: ViewedFile): boolean;
  describe(table: Table, file: ViewedFile): TableDescription;
}

export function endNotices({ cutLine }: Table): string[] {
  return cutLine === undefined ? [] : [`The file is cut short: it ends in the middle of line ${cutLine}.`];
}

/** With the table's columns and faults. */
export function tableDescription(file: ViewedFile, table: Table, description: TableDescription): Description {
  const { axes, results = {}, compared, bands, state, notices = [], ...figure } = description;
  const leftOut = table.problems.map(({ line, message }) => `Line ${line} is left out: ${message}.`);
  return {
    results,
    compared,
    bands,
    state,
    figure: {
      ...figure,
      title: file.plainName,
      notices: [...endNotices(table), ...notices, ...leftOut],
      columns: columnsOf(table, axes),
    },
  };
}

export function isHeaded({ heading }: Table, pattern: RegExp): boolean {
  return heading.slice(-20).some((line) => pattern.test(line.slice(0, 1000)));
}

export function hasWidth({ columns }: Table, least: number, most = least): boolean {
  return columns.length >= least && columns.length <= most;
}

export const inUnit =
  (unit: string) =>
  (label: string): Axis => ({ label, unit });
export const inMeV = inUnit("meV");
export const inEV = inUnit("eV");
