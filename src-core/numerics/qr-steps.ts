// Parts of the QR iteration on a bidiagonal matrix that is scaled to 1.
import type { Matrix } from "./matrix.js";

export const MAX_STEPS_PER_VALUE = 60;

/** Well below the rounding error of the whole matrix. */
export const ROUNDING_FLOOR = Number.EPSILON / 16;

/** Where the block that ends at `last` starts. The negligible element that splits it off is set to zero. */
export function blockStart(diagonal: Float64Array, beside: Float64Array, last: number): number {
  for (let first = last; first > 0; first--) {
    const neighbours = Math.abs(diagonal[first - 1]) + Math.abs(diagonal[first]);
    if (Math.abs(beside[first - 1]) > ROUNDING_FLOOR + Number.EPSILON * neighbours) continue;
    beside[first - 1] = 0;
    return first;
  }
  return 0;
}

/** Rows (x, y) of a real matrix become (cos · x + sin · y, cos · y − sin · x). */
export function rotateRows({ columns, re }: Matrix, first: number, second: number, cos: number, sin: number): void {
  for (let i = first * columns, j = second * columns, end = i + columns; i < end; i++, j++) {
    const x = re[i];
    const y = re[j];
    re[i] = cos * x + sin * y;
    re[j] = cos * y - sin * x;
  }
}

/** The eigenvalue of [[a, b], [b, c]] that is nearer to c, for b ≠ 0. */
export function nearerEigenvalue(a: number, b: number, c: number): number {
  const half = (a - c) / 2;
  return c - (b * b) / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + b * b));
}
