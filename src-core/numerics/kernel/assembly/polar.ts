import { addToDiagonal, mixRows } from "./blocks";
import { element, matrixBytes, scaled } from "./complex";
import { diagonaliseHermitian, hermitianWorkBytes } from "./hermitian";
import { ADJOINT_A, ADJOINT_B, multiplySmall } from "./small-product";

/** A†A squares the ratio of the singular values, and below this too few digits are left. */
const LEAST_RATIO: f64 = 1e-3;

export function polarWorkBytes(rows: i32, columns: i32): usize {
  return matrixBytes(rows + 3 * columns + 1, columns) + hermitianWorkBytes(columns);
}

/**
 * U = A (A†A)^(−1/2), the matrix with orthonormal columns that is nearest to A (Löwdin), for rows ≥ columns. U may be A.
 * False, with U untouched, if the columns of A are close to dependent: that needs a singular value decomposition.
 */
export function polarFactor(u: usize, a: usize, rows: i32, columns: i32, work: usize): bool {
  const square = matrixBytes(columns, columns);
  const overlap = work;
  const vectors = overlap + square;
  const weighted = vectors + square;
  const values = weighted + square;
  const first = values + matrixBytes(1, columns);
  multiplySmall(overlap, a, a, columns, columns, rows, ADJOINT_A);
  if (!diagonaliseHermitian(overlap, columns, values, vectors, first + matrixBytes(rows, columns))) return false;
  if (!(load<f64>(values) > LEAST_RATIO * LEAST_RATIO * load<f64>(values + 8 * (columns - 1)))) return false;
  for (let column = 0; column < columns; column++) {
    const factor = 1 / sqrt(load<f64>(values + 8 * column));
    for (let row = 0; row < columns; row++) {
      v128.store(
        element(weighted, columns, row, column),
        scaled(v128.load(element(vectors, columns, row, column)), factor),
      );
    }
  }
  multiplySmall(overlap, weighted, vectors, columns, columns, columns, ADJOINT_B);
  multiplySmall(first, a, overlap, rows, columns, columns, 0);

  // A Newton-Schulz step, X (3 − X†X)/2, makes the columns orthonormal to rounding.
  multiplySmall(overlap, first, first, columns, columns, rows, ADJOINT_A);
  mixRows(overlap, -0.5, overlap, 0, overlap, square);
  addToDiagonal(overlap, columns, 1.5);
  multiplySmall(u, first, overlap, rows, columns, columns, 0);
  return true;
}
