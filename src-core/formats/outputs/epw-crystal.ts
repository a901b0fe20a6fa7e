// EPW's `crystal.fmt`: the cell and atoms, in Rydberg units.
import { tripleAt, type Lattice, type Vector3 } from "../../crystal/lattice.js";
import type { ByteSource } from "../byte-source.js";
import { NumberScanner } from "../number-scanner.js";

export interface EpwCrystal {
  readonly electronCount: number;
  readonly cellAlat: Lattice;
  readonly volumeBohr3: number;
  readonly alatBohr: number;
  readonly atoms: readonly { readonly positionAlat: Vector3; readonly type: number; readonly massAmu: number }[];
}

const rydbergMassesPerAmu = 911.444243;

export function readEpwCrystal(source: ByteSource): EpwCrystal {
  const scanner = new NumberScanner(source);
  const atomCount = scanner.integer();
  if (atomCount < 1 || scanner.integer() !== 3 * atomCount)
    throw scanner.error("expected the numbers of atoms and of modes");
  if (scanner.roomFor(4) < atomCount) throw scanner.cutShort();
  const [electronCount] = scanner.row();
  const cells = scanner.reals(new Float64Array(18));
  const [volumeBohr3, alatBohr] = [scanner.real(), scanner.real()];
  const positions = scanner.reals(new Float64Array(3 * atomCount));
  // Some compilers wrap the line of masses, whose length depends on the release. The types are the first whole numbers.
  const masses: number[] = [];
  while (!scanner.isAtEnd() && scanner.peekLine().includes(".")) masses.push(...scanner.row());
  const atoms = Array.from({ length: atomCount }, (_, atom) => {
    const type = scanner.integer();
    return { positionAlat: tripleAt(positions, atom), type, massAmu: masses[type - 1] / rydbergMassesPerAmu };
  });
  return {
    electronCount,
    cellAlat: [tripleAt(cells, 0), tripleAt(cells, 1), tripleAt(cells, 2)],
    volumeBohr3,
    alatBohr,
    atoms,
  };
}
