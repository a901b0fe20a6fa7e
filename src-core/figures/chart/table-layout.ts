import type { FigureTable } from "../figure.js";
import { fontSize, margin, textWidth } from "./type.js";

export interface TableLayout {
  readonly title: string;
  /** The headings are the first. */
  readonly rows: FigureTable["rows"];
  /** The right edge of each column. */
  readonly columnEnds: readonly number[];
  readonly top: number;
  readonly rowHeight: number;
}

const rowHeight = 19;
const maxRows = 200;

export function layOutTables(tables: readonly FigureTable[], start: number): { tables: TableLayout[]; bottom: number } {
  let bottom = start;
  const laidOut = tables.map(({ title, headings, rows: all }): TableLayout => {
    const rows = [{ cells: headings }, ...all.slice(0, maxRows)];
    let end = margin - 18;
    const columnEnds = headings.map(
      (_, column) => (end += 18 + Math.max(...rows.map(({ cells }) => textWidth(cells[column] ?? "", fontSize.note)))),
    );
    const top = bottom + 6;
    bottom = top + (rows.length + 1) * rowHeight + 8;
    const cut = all.length > maxRows ? ` (the first ${maxRows} of ${all.length})` : "";
    return { title: title + cut, rows, columnEnds, top, rowHeight };
  });
  return { tables: laidOut, bottom };
}
