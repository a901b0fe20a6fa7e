import { complexMatrix, type ComplexMatrix } from "./matrix.js";

/** Complex matrices of one shape, one after another, each row by row. */
export interface MatrixStack extends ComplexMatrix {
  readonly count: number;
}

export function matrixStack(count: number, rows: number, columns: number): MatrixStack {
  const length = count * rows * columns;
  return { count, rows, columns, re: new Float64Array(length), im: new Float64Array(length) };
}

/** A view: writing to it writes to the stack. */
export function matrixAt({ rows, columns, re, im }: MatrixStack, index: number): ComplexMatrix {
  const [start, end] = [index * rows * columns, (index + 1) * rows * columns];
  return complexMatrix(rows, columns, re.subarray(start, end), im.subarray(start, end));
}

/** A view of the first `count`. */
export function firstMatrices({ rows, columns, re, im }: MatrixStack, count: number): MatrixStack {
  const length = count * rows * columns;
  return { count, rows, columns, re: re.subarray(0, length), im: im.subarray(0, length) };
}

/** The matrices are copied as they are made. */
export function stackOf(count: number, matrixOf: (index: number) => ComplexMatrix): MatrixStack {
  let stack = matrixStack(0, 0, 0);
  for (let index = 0; index < count; index++) {
    const { rows, columns, re, im } = matrixOf(index);
    if (index === 0) stack = matrixStack(count, rows, columns);
    stack.re.set(re, index * rows * columns);
    stack.im.set(im, index * rows * columns);
  }
  return stack;
}

/** The chosen rows and columns, in the order given; by default all. */
export function submatrix(matrix: ComplexMatrix, rows?: ArrayLike<number>, columns?: ArrayLike<number>): ComplexMatrix {
  const part = complexMatrix(rows?.length ?? matrix.rows, columns?.length ?? matrix.columns);
  for (let row = 0, to = 0; row < part.rows; row++) {
    for (let column = 0; column < part.columns; column++, to++) {
      const from = (rows?.[row] ?? row) * matrix.columns + (columns?.[column] ?? column);
      part.re[to] = matrix.re[from];
      part.im[to] = matrix.im[from];
    }
  }
  return part;
}
