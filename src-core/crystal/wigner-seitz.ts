// The periodic images that lie nearest to the origin, on which every Fourier interpolation rests.
import { reduceLattice } from "./lattice-reduction.js";
import {
  dot,
  integerBox,
  norm,
  reciprocal,
  scaleLattice,
  supercell,
  toCartesian,
  type Lattice,
  type Vector3,
} from "./lattice.js";

/** When two images count as equally near, in the unit of the lattice. */
export interface Tie {
  /** Their distances differ by less than this. */
  readonly length?: number;
  /** The squares of their distances differ by less than this. */
  readonly squared?: number;
}

/** Finds the lattice vectors T that make |x + T| least. It is exact for a cell of any skewness. */
export class NearestImages {
  /** After `find`, each T as three multiples of the lattice vectors, in ascending order with the last fastest. */
  readonly shifts = new Int32Array(3 * 125);
  /** After `find`, the least |x + T|. */
  distance = 0;
  /** Nine numbers for each reduced vector: its dual, itself, its multiples. */
  private readonly basis: Float64Array;
  /** Seven numbers for one of each pair ±T of cells that touch the home cell: T, T², its multiples. */
  private readonly neighbours: Float64Array;
  private readonly tieLength: number;
  private readonly tieSquared: number;

  constructor(lattice: Lattice, { length = 0, squared = 0 }: Tie = {}) {
    [this.tieLength, this.tieSquared] = [length, squared];
    const { vectors, multiples } = reduceLattice(lattice);
    const duals = scaleLattice(reciprocal(vectors), 1 / (2 * Math.PI));
    if (!duals.flat().every(Number.isFinite)) throw new RangeError("The lattice has no volume.");
    this.basis = Float64Array.from([0, 1, 2].flatMap((axis) => [...duals[axis], ...vectors[axis], ...multiples[axis]]));

    // Voronoi: the cell at T touches the home cell if T is the shortest of its class modulo twice the lattice.
    const candidates = integerBox([-2, -2, -2], [2, 2, 2]).map((steps) => {
      const vector = toCartesian(vectors, steps);
      return { steps, vector, square: dot(vector, vector), parity: parityOf(steps) };
    });
    const shortest = new Float64Array(8).fill(Infinity);
    for (const { parity, square } of candidates) shortest[parity] = Math.min(shortest[parity], square);
    const diameter = norm(vectors[0]) + norm(vectors[1]) + norm(vectors[2]);
    const slack = 4 * (squared + length * (diameter + length)) + 1e-12 * diameter ** 2;
    this.neighbours = Float64Array.from(
      candidates
        .slice(0, candidates.length >> 1)
        .filter(({ parity, square }) => square <= shortest[parity] + slack)
        .flatMap(({ steps, vector, square }) => [...vector, square, ...toCartesian(multiples, steps)]),
    );
  }

  /** For a Cartesian point. The result is the number of `shifts`. */
  find(x: number, y: number, z: number): number {
    const { basis, neighbours } = this;
    let [t1, t2, t3] = [0, 0, 0];
    for (let at = 0; at < 27; at += 9) {
      const steps = -Math.round(x * basis[at] + y * basis[at + 1] + z * basis[at + 2]);
      x += steps * basis[at + 3];
      y += steps * basis[at + 4];
      z += steps * basis[at + 5];
      t1 += steps * basis[at + 6];
      t2 += steps * basis[at + 7];
      t3 += steps * basis[at + 8];
    }
    for (let hasMoved = true; hasMoved;) {
      hasMoved = false;
      for (let at = 0; at < neighbours.length; at += 7) {
        const along = 2 * (x * neighbours[at] + y * neighbours[at + 1] + z * neighbours[at + 2]);
        if (!(Math.abs(along) > (1 + 1e-14) * neighbours[at + 3])) continue;
        const sign = along > 0 ? -1 : 1;
        x += sign * neighbours[at];
        y += sign * neighbours[at + 1];
        z += sign * neighbours[at + 2];
        t1 += sign * neighbours[at + 4];
        t2 += sign * neighbours[at + 5];
        t3 += sign * neighbours[at + 6];
        hasMoved = true;
      }
    }
    this.distance = Math.sqrt(x * x + y * y + z * z);
    const margin = this.tieSquared + this.tieLength * (2 * this.distance + this.tieLength);
    let count = this.insert(0, t1, t2, t3);
    for (let at = 0; at < neighbours.length; at += 7) {
      const along = 2 * (x * neighbours[at] + y * neighbours[at + 1] + z * neighbours[at + 2]);
      if (!(neighbours[at + 3] - Math.abs(along) < margin)) continue;
      const sign = along > 0 ? -1 : 1;
      const [n1, n2, n3] = [neighbours[at + 4], neighbours[at + 5], neighbours[at + 6]];
      count = this.insert(count, t1 + sign * n1, t2 + sign * n2, t3 + sign * n3);
    }
    return count;
  }

  private insert(count: number, t1: number, t2: number, t3: number): number {
    const { shifts } = this;
    let at = 3 * count;
    for (; at > 0 && (shifts[at - 3] - t1 || shifts[at - 2] - t2 || shifts[at - 1] - t3) > 0; at -= 3)
      shifts.copyWithin(at, at - 3, at);
    shifts[at] = t1;
    shifts[at + 1] = t2;
    shifts[at + 2] = t3;
    return count + 1;
  }
}

function parityOf([a, b, c]: Vector3): number {
  return 4 * (a & 1) + 2 * (b & 1) + (c & 1);
}

export interface WignerSeitzVectors {
  /** Three multiples of the lattice vectors for each R, in ascending order with the last fastest. */
  readonly vectors: Int32Array;
  /** How many R stand for the same point of the supercell. Σ 1/degeneracy is the size of the mesh. */
  readonly degeneracies: Int32Array;
}

/**
 * For a Cartesian offset, the lattice vectors R for which R + offset lies in the Wigner-Seitz cell of the mesh's
 * supercell. The offset is zero for Wannier90's list, and the difference of two centres or atoms for a pair's own.
 */
export function wignerSeitzVectors(cell: Lattice, mesh: Vector3, tie: Tie): (offset?: Vector3) => WignerSeitzVectors {
  const images = new NearestImages(supercell(cell, mesh), tie);
  const points = integerBox([0, 0, 0], [mesh[0] - 1, mesh[1] - 1, mesh[2] - 1]);
  const positions = points.map((point) => toCartesian(cell, point));
  return (offset = [0, 0, 0]) => {
    const found: [number, number, number, number][] = [];
    points.forEach(([n1, n2, n3], index) => {
      const [x, y, z] = positions[index];
      const count = images.find(x + offset[0], y + offset[1], z + offset[2]);
      for (let at = 0, { shifts } = images; at < 3 * count; at += 3)
        found.push([n1 + shifts[at] * mesh[0], n2 + shifts[at + 1] * mesh[1], n3 + shifts[at + 2] * mesh[2], count]);
    });
    found.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
    return {
      vectors: new Int32Array(3 * found.length).map((_, at) => found[Math.floor(at / 3)][at % 3]),
      degeneracies: Int32Array.from(found, (row) => row[3]),
    };
  };
}
