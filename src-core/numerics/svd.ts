import {
  addRun,
  ascendingOrder,
  NEGLIGIBLE,
  normalisedCopy,
  ONE,
  reflectionFrom,
  reflectRows,
  times,
  transformBack,
  type Complex,
  type Reflection,
} from "./householder.js";
import {
  adjoint,
  checkShape,
  identityMatrix,
  zeroMatrix,
  type ComplexMatrix,
  type Matrix,
  type RealMatrix,
} from "./matrix.js";
import { blockStart, MAX_STEPS_PER_VALUE, nearerEigenvalue, rotateRows, ROUNDING_FLOOR } from "./qr-steps.js";
import { tabulate } from "./vector.js";

/** A = U diag(values) V†. U and V have min(rows, columns) orthonormal columns, whatever the rank. */
export interface Svd<Vectors extends Matrix> {
  readonly u: Vectors;
  /** In descending order, each to about 1e-16 of the largest. */
  readonly values: Float64Array;
  readonly v: Vectors;
}

/** An upper bidiagonal matrix B, and the rotations so far: the original is leftᵀ B right. */
interface Bidiagonal {
  readonly diagonal: Float64Array;
  readonly above: Float64Array;
  readonly left: Matrix;
  readonly right: Matrix;
}

/** The thin singular value decomposition, by Golub and Kahan's method. */
export function svd(matrix: RealMatrix): Svd<RealMatrix>;
export function svd(matrix: ComplexMatrix): Svd<ComplexMatrix>;
export function svd(matrix: Matrix): Svd<Matrix>;
export function svd(matrix: Matrix): Svd<Matrix> {
  checkShape(matrix);
  if (matrix.rows > matrix.columns) {
    const { u, values, v } = svd(adjoint(matrix));
    return { u: v, values, v: u };
  }
  const { copy, scale } = normalisedCopy(matrix);
  const size = copy.rows;
  const columnVectors = zeroMatrix(size, size, copy.im !== undefined);
  const work = zeroMatrix(1, copy.columns, copy.im !== undefined);
  const [diagonal, above] = [new Float64Array(size), new Float64Array(size)];
  const ofRows: Reflection[] = [];
  const ofColumns: Reflection[] = [];
  const phasesOfU = [ONE];
  const phasesOfV: Complex[] = [];
  for (let k = 0; k < size; k++) {
    ofRows.push(reflectionFrom(copy, k, k));
    reflectRows(copy, k + 1, ofRows[k]);
    diagonal[k] = ofRows[k].length;
    phasesOfV.push(times(phasesOfU[k], ofRows[k].phase));
    if (k === size - 1) break;
    ofColumns.push(clearColumn(copy, k, columnVectors, work));
    above[k] = ofColumns[k].length;
    phasesOfU.push(times(phasesOfV[k], ofColumns[k].phase));
  }

  // The reduced matrix is lower bidiagonal, so its transpose is diagonalised, and left and right change places.
  const [left, right] = [identityMatrix(size), identityMatrix(size)];
  diagonalise({ diagonal, above, left, right });
  const order = ascendingOrder(diagonal).reverse();
  return {
    u: adjoint(transformBack(right, order, phasesOfU, ofColumns, columnVectors)),
    values: tabulate(size, (index) => scale * diagonal[order[index]]),
    v: adjoint(transformBack(left, order, phasesOfV, ofRows, copy)),
  };
}

/** Applies, from the left, the reflection that clears column k below row k + 1. */
function clearColumn(a: Matrix, k: number, vectors: Matrix, sum: Matrix): Reflection {
  const { rows, columns } = a;
  const { re, im } = vectors;
  const v = k * rows;
  for (let row = k + 1; row < rows; row++) {
    re[v + row] = a.re[row * columns + k];
    if (im) im[v + row] = -a.im![row * columns + k];
  }
  const reflection = reflectionFrom(vectors, k, k + 1);
  sum.re.fill(0);
  sum.im?.fill(0);
  for (let row = k + 1; row < rows; row++) {
    addRun(sum, 0, re[v + row], im ? im[v + row] : 0, a, row * columns + k + 1, columns - k - 1);
  }
  for (let row = k + 1; row < rows; row++) {
    addRun(a, row * columns + k + 1, -re[v + row], im ? im[v + row] : 0, sum, 0, columns - k - 1);
  }
  return reflection;
}

function diagonalise(matrix: Bidiagonal): void {
  const { diagonal, above, left } = matrix;
  let stepsLeft = MAX_STEPS_PER_VALUE * diagonal.length;
  for (let last = diagonal.length - 1; last > 0;) {
    const first = blockStart(diagonal, above, last);
    if (first === last) {
      last--;
      continue;
    }
    if (stepsLeft-- === 0) throw new Error("The singular values did not converge.");
    let zero = last - 1;
    while (zero >= first && Math.abs(diagonal[zero]) > ROUNDING_FLOOR) zero--;
    if (zero >= first) clearRow(matrix, zero, last);
    else shiftedStep(matrix, first, last);
  }
  for (let row = 0; row < diagonal.length; row++) {
    if (diagonal[row] < 0) for (let at = row * left.columns; at < (row + 1) * left.columns; at++) left.re[at] *= -1;
    diagonal[row] = Math.abs(diagonal[row]);
  }
}

/** Splits the matrix at a zero on the diagonal, by rotating the rest of that row into the rows below. */
function clearRow({ diagonal, above, left }: Bidiagonal, row: number, last: number): void {
  let bulge = above[row];
  diagonal[row] = above[row] = 0;
  for (let k = row + 1; k <= last && Math.abs(bulge) > NEGLIGIBLE; k++) {
    const length = Math.sqrt(diagonal[k] ** 2 + bulge ** 2);
    const cos = diagonal[k] / length;
    const sin = bulge / length;
    diagonal[k] = length;
    bulge = -sin * above[k];
    above[k] *= cos;
    rotateRows(left, k, row, cos, sin);
  }
}

/** One implicit QR step on BᵀB, with Wilkinson's shift. */
function shiftedStep({ diagonal: d, above: e, left, right }: Bidiagonal, first: number, last: number): void {
  const corner = d[last - 1] ** 2 + (last - 1 > first ? e[last - 2] ** 2 : 0);
  let x = d[first] ** 2 - nearerEigenvalue(corner, d[last - 1] * e[last - 1], d[last] ** 2 + e[last - 1] ** 2);
  let bulge = d[first] * e[first];
  for (let k = first; k < last; k++) {
    let length = Math.sqrt(x * x + bulge * bulge);
    let cos = length > NEGLIGIBLE ? x / length : 1;
    let sin = length > NEGLIGIBLE ? bulge / length : 0;
    if (k > first) e[k - 1] = length;
    x = cos * d[k] + sin * e[k];
    const upper = cos * e[k] - sin * d[k];
    const lower = cos * d[k + 1];
    bulge = sin * d[k + 1];
    rotateRows(right, k, k + 1, cos, sin);

    length = d[k] = Math.sqrt(x * x + bulge * bulge);
    cos = length > NEGLIGIBLE ? x / length : 1;
    sin = length > NEGLIGIBLE ? bulge / length : 0;
    x = e[k] = cos * upper + sin * lower;
    d[k + 1] = cos * lower - sin * upper;
    if (k + 1 < last) {
      bulge = sin * e[k + 1];
      e[k + 1] *= cos;
    }
    rotateRows(left, k, k + 1, cos, sin);
  }
}
