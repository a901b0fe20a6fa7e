import { complexMatrix, type ComplexMatrix, type Matrix } from "../../../src-core/numerics/matrix.js";
import type { Form } from "../../../src-core/numerics/product.js";

/** Uniform numbers in (−1, 1) from a seed, by the Park-Miller generator. */
export function randomValues(length: number, seed: number): Float64Array {
  let state = 1 + (Math.abs(seed * 7919 + 104729) % 2147483646);
  return Float64Array.from({ length }, () => (state = (state * 48271) % 2147483647) / 1073741823.5 - 1);
}

/** NaN if either holds one, or if the lengths differ. */
export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let largest = a.length === b.length ? 0 : NaN;
  for (let index = 0; index < a.length; index++) largest = Math.max(largest, Math.abs(a[index] - b[index]));
  return largest;
}

export function randomMatrix(rows: number, columns: number, isComplex: boolean, seed: number): Matrix {
  const im = isComplex ? randomValues(rows * columns, seed + 5e5) : undefined;
  return { rows, columns, re: randomValues(rows * columns, seed), im };
}

function element({ columns, re, im }: Matrix, form: Form, i: number, j: number): [number, number] {
  const at = form === "transpose" || form === "adjoint" ? j * columns + i : i * columns + j;
  return [re[at], (form === "conjugate" || form === "adjoint" ? -1 : 1) * (im?.[at] ?? 0)];
}

/** The product by its definition. */
export function plainProduct(a: Matrix, b: Matrix, formA: Form = "plain", formB: Form = "plain"): ComplexMatrix {
  const [rows, depth] = formA === "plain" || formA === "conjugate" ? [a.rows, a.columns] : [a.columns, a.rows];
  const c = complexMatrix(rows, formB === "plain" || formB === "conjugate" ? b.columns : b.rows);
  for (let at = 0; at < c.re.length; at++) {
    for (let k = 0; k < depth; k++) {
      const x = element(a, formA, Math.floor(at / c.columns), k);
      const y = element(b, formB, k, at % c.columns);
      c.re[at] += x[0] * y[0] - x[1] * y[1];
      c.im[at] += x[0] * y[1] + x[1] * y[0];
    }
  }
  return c;
}

export function distance(a: Matrix, b: Matrix): number {
  const zeros = new Float64Array(a.re.length);
  if (a.rows !== b.rows || a.columns !== b.columns) return NaN;
  return Math.max(largestDifference(a.re, b.re), largestDifference(a.im ?? zeros, b.im ?? zeros));
}
