// What the Eliashberg equations need of EPW's crystal.fmt.
import type { Lattice } from "../../crystal/lattice.js";
import type { ByteSource } from "../byte-source.js";
import { NumberScanner } from "../number-scanner.js";

export interface EpwCrystal {
  readonly modeCount: number;
  /** In units of 2π/alat. */
  readonly reciprocal: Lattice;
  readonly alatBohr: number;
  /** The bands are spinors. */
  readonly isNoncollinear: boolean;
}

/** Atoms, modes, electrons, the two lattices, volume, alat, positions, masses and species, then the first logical. */
export function readEpwCrystal(source: ByteSource): EpwCrystal {
  const scanner = new NumberScanner(source);
  const [atomCount, modeCount] = [scanner.integer(), scanner.integer()];
  if (modeCount !== 3 * atomCount) throw scanner.error(`${atomCount} atoms cannot have ${modeCount} modes`);
  scanner.row();
  const cell = scanner.reals(new Float64Array(20));
  if (!cell.every(Number.isFinite) || !(cell[19] > 0)) throw scanner.error("the lattice is damaged");
  const vector = (first: number): Lattice[number] => [cell[first], cell[first + 1], cell[first + 2]];
  let logical: string | undefined;
  while (!logical) logical = scanner.words().find((word) => /^\.?[TF]/i.test(word));
  return {
    modeCount,
    reciprocal: [vector(9), vector(12), vector(15)],
    alatBohr: cell[19],
    isNoncollinear: /T/i.test(logical.slice(0, 2)),
  };
}
