// The cell and the atoms.
import { scale, signedVolume, toFractional, type Lattice, type Vector3 } from "../../crystal/lattice.js";
import type { Span } from "../source.js";
import { fields, readList } from "./list-read.js";
import { unitNamedIn, type RowReader } from "./rows.js";
import { tokenAt, type Block } from "./tree.js";

export interface Cell {
  readonly latticeAng: Lattice;
  /** Ångströms per unit of the numbers as written. */
  readonly unitAng: number;
  /** The three rows. */
  readonly rows: readonly Span[];
}

export interface Atom {
  /** In lower case. */
  readonly label: string;
  /** Unknown for Cartesian positions in an unknown cell. */
  readonly fractional?: Vector3;
  /** Its row, unless the calling program supplies the atoms. */
  readonly span?: Span;
}

export const labelledPoint = ["string", ...fields("real", 3)] as const;

export function vectorAt(values: ArrayLike<number | string>, from = 0): Vector3 {
  return [Number(values[from]), Number(values[from + 1]), Number(values[from + 2])];
}

/** Wannier90 refuses a volume below 10⁻⁵ Å³. */
export function hasVolume(latticeAng: Lattice): boolean {
  const volume = Math.abs(signedVolume(latticeAng));
  return volume >= 1e-5 && volume < Infinity;
}

export function readCell(block: Block, reader: RowReader): Cell | undefined {
  const { source, flaws } = reader;
  const [first] = block.rows.slice(0, 1).map((row) => tokenAt(source, row));
  const hasUnit = block.rows.length === 4 || (first && unitNamedIn(first.text) && !/\d/.test(first.text));
  const rows = block.rows.slice(hasUnit ? 1 : 0);
  if (rows.length !== 3) {
    if (block.rows.some((row) => flaws.notePlaceholder(tokenAt(source, row)))) return undefined;
    const message = `unit_cell_cart needs three lattice vectors, after an optional unit, but has ${rows.length} rows.`;
    return flaws.add("bad-row", { span: block.heading, message });
  }
  const unitAng = hasUnit ? reader.readUnit(block, first) : 1;
  const table = reader.readAll(block, rows, fields("real", 3));
  if (!table || unitAng === undefined) return undefined;
  const [a, b, c] = table.map((values) => scale(vectorAt(values), unitAng));
  return { latticeAng: [a, b, c], unitAng, rows };
}

export function readAtoms(block: Block, cellAng: Lattice | undefined, reader: RowReader): Atom[] | undefined {
  const { source, flaws } = reader;
  const isCartesian = block.key === "atoms_cart";
  if (block.rows.length === 0) {
    const message = "An empty atoms_cart block crashes the program. Fill it in or remove it.";
    return isCartesian ? flaws.add("bad-row", { span: block.heading, message }) : [];
  }
  const first = tokenAt(source, block.rows[0]);
  // A first row that is too short for an atom is taken for the unit.
  const hasUnit = isCartesian && readList(first, labelledPoint).fault === "short";
  const unitAng = hasUnit && block.rows.length > 1 ? reader.readUnit(block, first) : 1;
  if (hasUnit && block.rows.length === 1 && flaws.notePlaceholder(first)) return undefined;
  const rows = block.rows.slice(hasUnit ? 1 : 0);
  const table = reader.readAll(block, rows, labelledPoint);
  if (!table || unitAng === undefined) return undefined;
  if (rows.some((row) => flaws.notePlaceholder(tokenAt(source, row)))) return undefined;
  return table.map((values, index) => {
    const position = vectorAt(values, 1);
    const fractional = isCartesian ? cellAng && toFractional(cellAng, scale(position, unitAng)) : position;
    return { label: String(values[0]), fractional, span: rows[index] };
  });
}
