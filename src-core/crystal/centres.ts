// Where a point, such as the centre of a Wannier function, lies in a crystal.
import { reduceLattice } from "./lattice-reduction.js";
import {
  add,
  integerBox,
  mapVector,
  norm,
  reciprocal,
  scale,
  subtract,
  toCartesian,
  toFractional,
  type Lattice,
  type Vector3,
} from "./lattice.js";
import type { Structure } from "./structure.js";

export interface NearAtom {
  /** Its place among the structure's atoms, from 0. */
  readonly index: number;
  readonly label: string;
  /** The cell of the image that is meant. */
  readonly cell: Vector3;
  /** Of that image. */
  readonly positionAng: Vector3;
  readonly distanceAng: number;
}

/** Distances that differ by less are ranked by the order of the atoms, so that rounding does not decide. */
const sameDistanceAng = 1e-5;

/** The atoms and their periodic images within a sphere, the nearest first. */
export function atomsWithin({ cellAng, atoms }: Structure, pointAng: Vector3, radiusAng: number): NearAtom[] {
  const reduced = cellAng && reduceLattice(cellAng);
  function cellsAround(positionAng: Vector3): Vector3[] {
    if (!reduced) return [[0, 0, 0]];
    const middle = toFractional(reduced.vectors, subtract(pointAng, positionAng));
    const duals = reciprocal(reduced.vectors);
    const reach = mapVector(middle, (_, axis) => (radiusAng * norm(duals[axis])) / (2 * Math.PI));
    return integerBox(mapVector(subtract(middle, reach), Math.ceil), mapVector(add(middle, reach), Math.floor)).map(
      (steps) => mapVector(toCartesian(reduced.multiples, steps), (value) => value | 0),
    );
  }
  return atoms
    .flatMap((atom, index) =>
      cellsAround(atom.positionAng).map((cell) => {
        const positionAng = cellAng ? add(atom.positionAng, toCartesian(cellAng, cell)) : atom.positionAng;
        return { index, label: atom.label, cell, positionAng, distanceAng: norm(subtract(positionAng, pointAng)) };
      }),
    )
    .filter(({ distanceAng }) => distanceAng <= radiusAng)
    .sort((a, b) => (Math.abs(a.distanceAng - b.distanceAng) < sameDistanceAng ? 0 : a.distanceAng - b.distanceAng));
}

/** The nearest first. A molecule may have fewer than `count`. */
export function nearestAtoms(structure: Structure, pointAng: Vector3, count: number): NearAtom[] {
  if (structure.atoms.length === 0 || !pointAng.every(Number.isFinite)) return [];
  if (!structure.cellAng) return atomsWithin(structure, pointAng, Infinity).slice(0, count);
  for (let radiusAng = 2; ; radiusAng *= 1.5) {
    const found = atomsWithin(structure, pointAng, radiusAng);
    if (found.length >= count) return found.slice(0, count);
  }
}

export function nearestAtom(structure: Structure, pointAng: Vector3): NearAtom | undefined {
  return nearestAtoms(structure, pointAng, 1)[0];
}

/** The image with fractional coordinates in [0, 1). A point that is a rounding error below a face stays there. */
export function wrapIntoCell(cellAng: Lattice, pointAng: Vector3): Vector3 {
  const cell = mapVector(toFractional(cellAng, pointAng), (value) => Math.floor(value + 1e-9));
  return add(pointAng, toCartesian(cellAng, scale(cell, -1)));
}
