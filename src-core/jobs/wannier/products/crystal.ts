import { toCartesian } from "../../../crystal/lattice.js";
import type { Structure } from "../../../crystal/structure.js";
import type { WinInput } from "../../../languages/win/input.js";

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
