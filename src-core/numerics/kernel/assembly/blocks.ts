// Copying and scaling the small complex matrices of dense.ts. A list is an array of 32-bit indices.
import { complex, conjugate, element, matrixBytes, scaled } from "./complex";

export function listed(list: usize, index: i32): i32 {
  return load<i32>(list + ((<usize>index) << 2));
}

/** The listed rows and columns of a matrix of `width` columns, whose real and imaginary parts lie apart. */
export function gatherBlock(
  block: usize,
  re: usize,
  im: usize,
  width: i32,
  rowList: usize,
  rows: i32,
  columnList: usize,
  columns: i32,
): void {
  for (let row = 0; row < rows; row++) {
    const first = listed(rowList, row) * width;
    for (let column = 0; column < columns; column++, block += 16) {
      const offset = (<usize>(first + listed(columnList, column))) << 3;
      v128.store(block, complex(load<f64>(re + offset), load<f64>(im + offset)));
    }
  }
}

/** The rows of a block, or of its adjoint, into the listed rows of a matrix whose parts lie apart. */
export function scatterRows(
  re: usize,
  im: usize,
  block: usize,
  rowList: usize,
  rows: i32,
  columns: i32,
  isAdjoint: bool,
): void {
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const value = isAdjoint
        ? conjugate(v128.load(element(block, rows, column, row)))
        : v128.load(element(block, columns, row, column));
      const offset = (<usize>(listed(rowList, row) * columns + column)) << 3;
      v128.store64_lane(re + offset, value, 0);
      v128.store64_lane(im + offset, value, 1);
    }
  }
}

/** The last columns of a square matrix. */
export function takeLastColumns(block: usize, square: usize, size: i32, columns: i32): void {
  for (let row = 0; row < size; row++) {
    for (let column = size - columns; column < size; column++, block += 16) {
      v128.store(block, v128.load(element(square, size, row, column)));
    }
  }
}

/** sum = a·x + b·y. Any of them may be the same array. */
export function mixRows(sum: usize, a: f64, x: usize, b: f64, y: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(sum + at, f64x2.add(scaled(v128.load(x + at), a), scaled(v128.load(y + at), b)));
  }
}

export function dropImaginaryParts(x: usize, bytes: usize): void {
  for (let at = x; at < x + bytes; at += 16) store<f64>(at, 0, 8);
}

/** X = a·X + b·Y† for square matrices, which may be the same. */
export function mixWithAdjoint(x: usize, a: f64, y: usize, b: f64, size: i32): void {
  for (let row = 0; row < size; row++) {
    for (let column = row; column < size; column++) {
      const upper = element(0, size, row, column);
      const lower = element(0, size, column, row);
      const above = f64x2.add(scaled(v128.load(x + upper), a), scaled(conjugate(v128.load(y + lower)), b));
      const below = f64x2.add(scaled(v128.load(x + lower), a), scaled(conjugate(v128.load(y + upper)), b));
      v128.store(x + upper, above);
      v128.store(x + lower, below);
    }
  }
}

export function addToDiagonal(x: usize, size: i32, value: f64): void {
  for (let at = x; at < x + matrixBytes(size, size); at += matrixBytes(1, size + 1))
    store<f64>(at, load<f64>(at) + value);
}
