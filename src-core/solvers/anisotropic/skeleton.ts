import { addScaled, dot, dots, extent } from "../../numerics/vector.js";

/** rows[m] ≈ Σ factors[l][m] · rows[picks[l]] */
export interface Skeleton {
  readonly picks: readonly number[];
  readonly factors: readonly Float64Array[];
}

export interface SkeletonOptions {
  /** What may be left of a row, as a share of the longest. It must be above 1e-7. */
  readonly tolerance: number;
  /** What is shorter than this is rounding. */
  readonly floor?: number;
  /** The importance of each row, by which its length is multiplied. */
  readonly scales?: Float64Array;
}

/** A few of the rows that span all of them, by Cholesky's method with pivoting on their dot products. */
export function skeletonOf(rows: readonly Float64Array[], { tolerance, floor = 0, scales }: SkeletonOptions): Skeleton {
  const left = Float64Array.from(rows, (row) => dot(row, row));
  const length = (m: number): number => Math.sqrt(Math.max(0, left[m])) * (scales?.[m] ?? 1);
  const picks: number[] = [];
  const factors: Float64Array[] = [];
  for (let least: number | undefined; ;) {
    const pick = left.reduce((best, _, m) => (length(m) > length(best) ? m : best), 0);
    least ??= Math.max(floor, tolerance * length(pick));
    if (!(length(pick) > least)) break;
    const column = dots(rows, rows[pick]);
    for (const earlier of factors) addScaled(column, -earlier[pick], earlier);
    const pivot = Math.sqrt(left[pick]);
    for (let m = 0; m < left.length; m++) left[m] -= (column[m] /= pivot) ** 2;
    left[pick] = 0;
    picks.push(pick);
    factors.push(column);
  }
  // So far the factors multiply orthonormal rows. Back substitution refers them to the picked rows themselves.
  for (let l = picks.length - 1; l >= 0; l--) {
    const pivot = factors[l][picks[l]];
    factors[l] = factors[l].map((value) => value / pivot);
    for (let earlier = 0; earlier < l; earlier++) addScaled(factors[earlier], -factors[earlier][picks[l]], factors[l]);
  }
  return { picks, factors };
}

export function rowsOf(values: Float64Array, length: number): Float64Array[] {
  return Array.from({ length: values.length / length }, (_, row) => values.subarray(row * length, (row + 1) * length));
}

export function largestMagnitude(values: Float64Array): number {
  const [least, greatest] = extent(values);
  return Math.max(0, -least, greatest);
}
