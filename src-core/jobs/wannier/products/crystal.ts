// The crystal that a `.win` describes, and its path through the zone.
import type { NamedPoint, Segment } from "../../../crystal/k-path.js";
import { add, scale, toCartesian, toFractional, type Vector3 } from "../../../crystal/lattice.js";
import type { Atom, Structure } from "../../../crystal/structure.js";
import { Flaws } from "../../../languages/win/flaws.js";
import type { WinInput } from "../../../languages/win/input.js";
import { RowReader } from "../../../languages/win/rows.js";
import { labelledPoint, vectorAt } from "../../../languages/win/structure.js";

/** The cell and atoms of a `.win`, in the order of the file. Labels get a capital, as Wannier90 prints them. */
export function structureOf({ cellAng, atoms = [] }: WinInput): Required<Structure> | undefined {
  return (
    cellAng && {
      cellAng,
      atoms: atoms.map(({ label, fractional = [0, 0, 0] }) => ({
        label: label.charAt(0).toUpperCase() + label.slice(1),
        positionAng: toCartesian(cellAng, fractional),
      })),
    }
  );
}

/** Wannier90's files list the atoms of each label together. */
export function bySpecies(atoms: readonly Atom[]): Atom[] {
  const labels = atoms.map(({ label }) => label);
  return atoms.toSorted((a, b) => labels.indexOf(a.label) - labels.indexOf(b.label));
}

/** Fractional; without atoms, the origin. */
export function meanPosition({ cellAng, atoms }: Required<Structure>): Vector3 {
  const sumAng = atoms.reduce<Vector3>((sum, { positionAng }) => add(sum, positionAng), [0, 0, 0]);
  return toFractional(cellAng, scale(sumAng, 1 / Math.max(1, atoms.length)));
}

/** The named points of a block, in order. Wannier90 turns the labels into capitals. */
export function namedPoints(input: WinInput, name: "kpoint_path" | "explicit_kpath_labels"): NamedPoint[] {
  const block = input.closedBlock(name);
  const starts = name === "kpoint_path" ? [0, 4] : [0];
  const rows =
    block &&
    new RowReader(input.source, new Flaws()).readAll(
      block,
      block.rows,
      starts.flatMap(() => labelledPoint),
    );
  return (rows ?? []).flatMap((row) =>
    starts.map((at) => ({
      label: String(row[at]).replace(/[a-z]/g, (letter) => letter.toUpperCase()),
      point: vectorAt(row, at + 1),
    })),
  );
}

export function segmentsOf(input: WinInput): Segment[] {
  return namedPoints(input, "kpoint_path").flatMap((point, at, all): Segment[] =>
    at % 2 ? [[all[at - 1], point]] : [],
  );
}
