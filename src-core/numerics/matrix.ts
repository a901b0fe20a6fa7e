/** Row by row: element (i, j) is at i · columns + j. A complex matrix keeps its imaginary parts apart, in `im`. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly re: Float64Array;
  readonly im?: Float64Array;
}

export interface RealMatrix extends Matrix {
  readonly im?: undefined;
}

export interface ComplexMatrix extends Matrix {
  readonly im: Float64Array;
}

export function realMatrix(
  rows: number,
  columns: number,
  re: Float64Array = new Float64Array(rows * columns),
): RealMatrix {
  return { rows, columns, re, im: undefined };
}

export function complexMatrix(
  rows: number,
  columns: number,
  re: Float64Array = new Float64Array(rows * columns),
  im: Float64Array = new Float64Array(rows * columns),
): ComplexMatrix {
  return { rows, columns, re, im };
}

export function zeroMatrix(rows: number, columns: number, isComplex: boolean): Matrix {
  return isComplex ? complexMatrix(rows, columns) : realMatrix(rows, columns);
}

export function identityMatrix(size: number): RealMatrix {
  const identity = realMatrix(size, size);
  for (let index = 0; index < size; index++) identity.re[index * size + index] = 1;
  return identity;
}

/** A†, which for a real matrix is the transpose. */
export function adjoint(matrix: RealMatrix): RealMatrix;
export function adjoint(matrix: ComplexMatrix): ComplexMatrix;
export function adjoint(matrix: Matrix): Matrix;
export function adjoint({ rows, columns, re, im }: Matrix): Matrix {
  const result = zeroMatrix(columns, rows, im !== undefined);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      result.re[column * rows + row] = re[row * columns + column];
      if (im) result.im![column * rows + row] = -im[row * columns + column];
    }
  }
  return result;
}

export function checkShape({ rows, columns, re, im }: Matrix): void {
  if (!(Number.isInteger(rows) && Number.isInteger(columns) && rows >= 0 && columns >= 0)) {
    throw new RangeError(`A matrix cannot be ${rows}×${columns}.`);
  }
  const length = im && im.length !== rows * columns ? im.length : re.length;
  if (length !== rows * columns) {
    throw new RangeError(`A ${rows}×${columns} matrix needs ${rows * columns} values, not ${length}.`);
  }
}
