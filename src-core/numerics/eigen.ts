import {
  addRun,
  ascendingOrder,
  dotRun,
  NEGLIGIBLE,
  normalisedCopy,
  ONE,
  reflectionFrom,
  times,
  transformBack,
  type Reflection,
} from "./householder.js";
import { adjoint, identityMatrix, zeroMatrix, type ComplexMatrix, type Matrix, type RealMatrix } from "./matrix.js";
import { blockStart, MAX_STEPS_PER_VALUE, nearerEigenvalue, rotateRows } from "./qr-steps.js";
import { tabulate } from "./vector.js";

/** A = V diag(values) V†. */
export interface Eigensystem<Vectors extends Matrix> {
  /** In ascending order. */
  readonly values: Float64Array;
  /** Orthonormal columns. */
  readonly vectors: Vectors;
}

/** The eigensystem of a real symmetric or complex Hermitian matrix, from its upper triangle. */
export function eigensystem(matrix: RealMatrix): Eigensystem<RealMatrix>;
export function eigensystem(matrix: ComplexMatrix): Eigensystem<ComplexMatrix>;
export function eigensystem(matrix: Matrix): Eigensystem<Matrix>;
export function eigensystem(matrix: Matrix): Eigensystem<Matrix> {
  const { diagonal, beside, reflections, scale } = tridiagonalise(matrix);
  const rotations = identityMatrix(matrix.rows);
  diagonalise(diagonal, beside, rotations);
  const phases = [ONE];
  for (const { phase } of reflections) phases.push(times(phases[phases.length - 1], phase));
  const order = ascendingOrder(diagonal);
  return {
    values: tabulate(order.length, (index) => scale * diagonal[order[index]]),
    vectors: adjoint(transformBack(rotations, order, phases, reflections, matrix)),
  };
}

/** The values of `eigensystem`, in a quarter of the time. */
export function eigenvalues(matrix: Matrix): Float64Array {
  const { diagonal, beside, scale } = tridiagonalise(matrix);
  diagonalise(diagonal, beside);
  return diagonal.sort().map((value) => scale * value);
}

interface Tridiagonal {
  readonly diagonal: Float64Array;
  readonly beside: Float64Array;
  readonly reflections: readonly Reflection[];
  readonly scale: number;
}

function tridiagonalise(matrix: Matrix): Tridiagonal {
  const size = matrix.rows;
  if (matrix.columns !== size) throw new RangeError(`A ${size}×${matrix.columns} matrix has no eigenvalues.`);
  const { copy, scale } = normalisedCopy(matrix);
  const work = zeroMatrix(1, size, copy.im !== undefined);
  const diagonal = new Float64Array(size);
  const beside = new Float64Array(size);
  const reflections: Reflection[] = [];
  for (let row = 0; row < size; row++) {
    diagonal[row] = copy.re[row * size + row];
    if (row === size - 1) break;
    reflections.push(reflectionFrom(copy, row, row + 1));
    beside[row] = reflections[row].length;
    reflectBothSides(copy, row, work);
  }
  return { diagonal, beside, reflections, scale };
}

/** H A H = A − v†w − w†v with w = vA − ½(vAv†)v, on the upper triangle below the row that holds v. */
function reflectBothSides(a: Matrix, rowOfV: number, w: Matrix): void {
  const { columns: size, re, im } = a;
  const start = rowOfV + 1;
  const v = rowOfV * size;
  w.re.fill(0);
  w.im?.fill(0);
  for (let row = start; row < size; row++) {
    const onDiagonal = row * size + row;
    if (im) im[onDiagonal] = 0;
    addRun(w, row, re[v + row], im ? im[v + row] : 0, a, onDiagonal, size - row);
    const mirrored = dotRun(a, v + row + 1, a, onDiagonal + 1, size - row - 1);
    w.re[row] += mirrored.re;
    if (w.im) w.im[row] += mirrored.im;
  }
  addRun(w, start, -dotRun(w, start, a, v + start, size - start).re / 2, 0, a, v + start, size - start);
  for (let row = start; row < size; row++) {
    addRun(a, row * size + row, -re[v + row], im ? im[v + row] : 0, w, row, size - row);
    addRun(a, row * size + row, -w.re[row], w.im ? w.im[row] : 0, a, v + row, size - row);
  }
}

/** Implicit QR steps with Wilkinson's shift. The rows of `rotations` become the eigenvectors. */
function diagonalise(diagonal: Float64Array, beside: Float64Array, rotations?: Matrix): void {
  let stepsLeft = MAX_STEPS_PER_VALUE * diagonal.length;
  for (let last = diagonal.length - 1; last > 0;) {
    const first = blockStart(diagonal, beside, last);
    if (first === last) {
      last--;
      continue;
    }
    if (stepsLeft-- === 0) throw new Error("The eigenvalues did not converge.");
    let x = diagonal[first] - nearerEigenvalue(diagonal[last - 1], beside[last - 1], diagonal[last]);
    let bulge = beside[first];
    for (let k = first; k < last; k++) {
      const length = Math.sqrt(x * x + bulge * bulge);
      const cos = length > NEGLIGIBLE ? x / length : 1;
      const sin = length > NEGLIGIBLE ? bulge / length : 0;
      if (k > first) beside[k - 1] = length;
      const mixed = sin * (diagonal[k + 1] - diagonal[k]) + 2 * cos * beside[k];
      diagonal[k] += sin * mixed;
      diagonal[k + 1] -= sin * mixed;
      x = beside[k] = cos * mixed - beside[k];
      if (k + 1 < last) {
        bulge = sin * beside[k + 1];
        beside[k + 1] *= cos;
      }
      if (rotations) rotateRows(rotations, k, k + 1, cos, sin);
    }
  }
}
