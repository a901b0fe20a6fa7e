import { checkShape, realMatrix, type ComplexMatrix, type Matrix, type RealMatrix } from "./matrix.js";
import { packed, packedEigensystems, packedEigenvalues, unpacked } from "./small-matrices.js";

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
  const size = sizeOf(matrix);
  const { values, vectors } = packedEigensystems(size, packed(matrix));
  const complex = unpacked(size, size, vectors);
  return { values, vectors: matrix.im ? complex : realMatrix(size, size, complex.re) };
}

/** The values of `eigensystem`, in a third of the time. */
export function eigenvalues(matrix: Matrix): Float64Array {
  return packedEigenvalues(sizeOf(matrix), packed(matrix));
}

function sizeOf(matrix: Matrix): number {
  checkShape(matrix);
  const { rows, columns } = matrix;
  if (rows !== columns) throw new RangeError(`A ${rows}×${columns} matrix has no eigenvalues.`);
  return rows;
}
