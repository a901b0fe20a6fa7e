import { add, dot, scale, type Lattice, type Vector3 } from "./lattice.js";

export interface ReducedLattice {
  /** The three shortest independent vectors of the lattice. */
  readonly vectors: Lattice;
  /** Each of them in whole multiples of the given vectors. */
  readonly multiples: Lattice;
}

/** Minkowski reduction: in three dimensions it is done when no vector is shortened by adding one or both of the others. */
export function reduceLattice(lattice: Lattice): ReducedLattice {
  const vectors: [Vector3, Vector3, Vector3] = [...lattice];
  const multiples: [Vector3, Vector3, Vector3] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  function shorten(i: number): boolean {
    const [j, k] = [(i + 1) % 3, (i + 2) % 3];
    const along = (other: number): number =>
      -Math.round(dot(vectors[i], vectors[other]) / dot(vectors[other], vectors[other]));
    const steps = [
      [along(j), 0],
      [0, along(k)],
      [1, 1],
      [1, -1],
      [-1, 1],
      [-1, -1],
    ];
    return steps.some(([s, t]) => {
      const moved = (rows: Lattice): Vector3 => add(rows[i], add(scale(rows[j], s), scale(rows[k], t)));
      const candidate = moved(vectors);
      if (!(dot(candidate, candidate) < (1 - 1e-10) * dot(vectors[i], vectors[i]))) return false;
      [vectors[i], multiples[i]] = [candidate, moved(multiples)];
      return true;
    });
  }
  while ([0, 1, 2].some(shorten));
  return { vectors, multiples };
}
