import type { Axis, Figure, Panel } from "../../figures/figure.js";
import type { Table } from "../../formats/table.js";

export interface TableDescription {
  /** One for each column; by default from the file's heading. */
  readonly axes?: readonly Axis[];
  readonly panels: readonly Panel[];
  readonly numbers?: Figure["numbers"];
  readonly results?: Readonly<Record<string, unknown>>;
}

/** A kind of column file that Migdal knows the meaning of. */
export interface TableFormat {
  /** The `format` of `migdal inspect --json`. */
  readonly id: string;
  readonly title: string;
  matches(fileName: string, table: Table): boolean;
  describe(table: Table): TableDescription;
}
