// The weights of b-vector shells: Σₛ wₛ Σ_b bᵢbⱼ = δᵢⱼ, Eq. (B1) of Marzari and Vanderbilt, Phys. Rev. B 56, 12847.
import type { Vector3 } from "./lattice.js";

/** The components xx, yy, zz, xy, yz, zx of the unit tensor. */
const unitTensor = [1, 1, 1, 0, 0, 0];

export interface WeightFit {
  readonly weightsAng2: readonly number[];
  /** Near zero when a shell adds nothing to the others. */
  readonly leastSingularValueInvAng2: number;
  /** The largest component of Σ w b b − 1. */
  readonly residual: number;
}

function secondMoments(vectors: readonly Vector3[]): number[] {
  const moments = [0, 0, 0, 0, 0, 0];
  for (const b of vectors) {
    for (let axis = 0; axis < 3; axis++) {
      moments[axis] += b[axis] * b[axis];
      moments[axis + 3] += b[axis] * b[(axis + 1) % 3];
    }
  }
  return moments;
}

function inner(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, value, index) => sum + value * b[index], 0);
}

function rotate(columns: number[][], p: number, q: number, angle: number): void {
  const [a, b] = [columns[p], columns[q]];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  columns[p] = a.map((value, row) => cos * value + sin * b[row]);
  columns[q] = b.map((value, row) => cos * value - sin * a[row]);
}

/** Least squares by a one-sided Jacobi singular value decomposition: A V = U Σ. */
export function fitWeights(shells: readonly (readonly Vector3[])[]): WeightFit {
  const moments = shells.map(secondMoments);
  const scaledU = [...moments];
  const v = shells.map((_, column) => shells.map((_, row) => Number(row === column)));
  for (let sweep = 0, isDone = false; sweep < 30 && !isDone; sweep++) {
    isDone = true;
    for (let p = 0; p < shells.length; p++) {
      for (let q = p + 1; q < shells.length; q++) {
        const pp = inner(scaledU[p], scaledU[p]);
        const qq = inner(scaledU[q], scaledU[q]);
        const pq = inner(scaledU[p], scaledU[q]);
        if (!(Math.abs(pq) > 1e-15 * Math.sqrt(pp * qq))) continue;
        const angle = Math.atan((2 * pq) / (pp - qq)) / 2;
        rotate(scaledU, p, q, angle);
        rotate(v, p, q, angle);
        isDone = false;
      }
    }
  }
  const squares = scaledU.map((column) => inner(column, column));
  const coefficients = scaledU.map((column, index) => inner(column, unitTensor) / squares[index]);
  const combine = (columns: number[][], factors: number[], row: number): number =>
    columns.reduce((sum, column, index) => sum + column[row] * factors[index], 0);
  const weightsAng2 = shells.map((_, row) => combine(v, coefficients, row));
  return {
    weightsAng2,
    leastSingularValueInvAng2: Math.sqrt(Math.min(...squares)),
    residual: Math.max(...unitTensor.map((target, row) => Math.abs(combine(moments, weightsAng2, row) - target))),
  };
}
