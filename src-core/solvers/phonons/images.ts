// A force constant of the periodic supercell belongs to the nearest images of its pair of atoms, in equal shares.
import { cellAt, cellCount, reciprocalOf, type ForceConstants } from "../../crystal/force-constants.js";
import { dot, toCartesian, type Vector3 } from "../../crystal/lattice.js";

export interface Image {
  /** R, in lattice vectors. */
  readonly cell: Vector3;
  readonly separationAlat: Vector3;
}

/** Two images tie when their squared distances differ by this share of the squared distance between them. */
const tieTolerance = 1e-6;

/**
 * Visits each pair of atoms and each cell of the mesh.
 * @param isReversed Atom b, not a, is the one in cell R, as in the files of fd.x.
 */
export function forEachPair(
  constants: ForceConstants,
  isReversed: boolean,
  visit: (a: number, b: number, cell: number, images: readonly Image[]) => void,
): void {
  const { atoms, mesh, latticeAlat } = constants;
  const duals = reciprocalOf(constants);
  const dualLengths = duals.map((dual) => Math.hypot(...dual));
  const fractions = atoms.map(({ positionAlat }) => duals.map((dual) => dot(dual, positionAlat)));

  function nearest(home: Vector3, offset: readonly number[]): Image[] {
    const imageAt = (cell: Vector3): Image => ({
      cell,
      separationAlat: toCartesian(latticeAlat, [cell[0] + offset[0], cell[1] + offset[1], cell[2] + offset[2]]),
    });
    const folded = (axis: number): number =>
      home[axis] - mesh[axis] * Math.round((home[axis] + offset[axis]) / mesh[axis]);
    let best = imageAt([folded(0), folded(1), folded(2)]);
    // No nearer image has a coordinate beyond |r|·|bᵢ|, however skewed the supercell is.
    const radius = 1.0001 * Math.hypot(...best.separationAlat) + 1e-9;
    const [first, last] = [-1, 1].map((side) =>
      mesh.map((size, axis) => {
        const steps = (side * radius * dualLengths[axis] - offset[axis] - home[axis]) / size;
        return home[axis] + size * side * Math.floor(side * steps);
      }),
    );
    const candidates: Image[] = [];
    for (let m1 = first[0]; m1 <= last[0]; m1 += mesh[0])
      for (let m2 = first[1]; m2 <= last[1]; m2 += mesh[1])
        for (let m3 = first[2]; m3 <= last[2]; m3 += mesh[2]) {
          const image = imageAt([m1, m2, m3]);
          candidates.push(image);
          if (squared(image) < squared(best)) best = image;
        }
    return candidates.filter((image) => {
      const apart = squared(image) + squared(best) - 2 * dot(image.separationAlat, best.separationAlat);
      return squared(image) - squared(best) <= tieTolerance * Math.abs(apart);
    });
  }

  for (let a = 0; a < atoms.length; a++)
    for (let b = 0; b < atoms.length; b++) {
      const offset = fractions[a].map((fraction, axis) => (isReversed ? -1 : 1) * (fraction - fractions[b][axis]));
      for (let cell = 0; cell < cellCount(mesh); cell++) visit(a, b, cell, nearest(cellAt(mesh, cell), offset));
    }
}

const squared = ({ separationAlat }: Image): number => dot(separationAlat, separationAlat);
