// Products of small complex matrices, two rows by two columns at a time, with no packing.
import { conjugate, timesI } from "./complex";

export const ADJOINT_A: i32 = 1;
export const ADJOINT_B: i32 = 2;
/** The product is added to C. */
export const ADD: i32 = 4;

/** Σ a·b from Σ Re(a)·b and Σ Im(a)·b. */
function finish(c: usize, ofReal: v128, ofImaginary: v128, form: i32): void {
  const turned = timesI(form & ADJOINT_B ? conjugate(ofImaginary) : ofImaginary);
  const straight = form & ADJOINT_B ? conjugate(ofReal) : ofReal;
  const sum = form & ADJOINT_A ? f64x2.sub(straight, turned) : f64x2.add(straight, turned);
  v128.store(c, form & ADD ? f64x2.add(v128.load(c), sum) : sum);
}

/** One row of C, and the next unless `toNextRow` is 0. Steps are in bytes. */
export function productRows(
  c: usize,
  a: usize,
  toNextRow: usize,
  aStep: usize,
  b: usize,
  columns: i32,
  depth: i32,
  form: i32,
): void {
  const rowBytes = (<usize>columns) << 4;
  const bStep: usize = form & ADJOINT_B ? 16 : rowBytes;
  const columnStep: usize = form & ADJOINT_B ? (<usize>depth) << 4 : 16;
  const end = a + aStep * depth;
  for (let column = 0; column < columns; column += 2, c += 32, b += 2 * columnStep) {
    const toNextColumn = column + 1 < columns ? columnStep : 0;
    let re00 = f64x2.splat(0);
    let im00 = re00, re01 = re00, im01 = re00, re10 = re00, im10 = re00, re11 = re00, im11 = re00; // prettier-ignore
    for (let x = a, y = b; x < end; x += aStep, y += bStep) {
      const first = v128.load(y);
      const second = v128.load(y + toNextColumn);
      let part = v128.load64_splat(x);
      re00 = f64x2.add(re00, f64x2.mul(part, first));
      re01 = f64x2.add(re01, f64x2.mul(part, second));
      part = v128.load64_splat(x, 8);
      im00 = f64x2.add(im00, f64x2.mul(part, first));
      im01 = f64x2.add(im01, f64x2.mul(part, second));
      part = v128.load64_splat(x + toNextRow);
      re10 = f64x2.add(re10, f64x2.mul(part, first));
      re11 = f64x2.add(re11, f64x2.mul(part, second));
      part = v128.load64_splat(x + toNextRow, 8);
      im10 = f64x2.add(im10, f64x2.mul(part, first));
      im11 = f64x2.add(im11, f64x2.mul(part, second));
    }
    inline.always(finish(c, re00, im00, form));
    if (toNextColumn) inline.always(finish(c + 16, re01, im01, form));
    if (!toNextRow) continue;
    inline.always(finish(c + rowBytes, re10, im10, form));
    if (toNextColumn) inline.always(finish(c + rowBytes + 16, re11, im11, form));
  }
}

/**
 * C = A B, of rows × columns, summed over `depth` ≥ 1. `form` joins ADJOINT_A, ADJOINT_B and ADD; a factor whose
 * adjoint is taken lies in memory with the other shape. C must not overlap a factor.
 */
export function multiplySmall(c: usize, a: usize, b: usize, rows: i32, columns: i32, depth: i32, form: i32): void {
  const rowStep: usize = form & ADJOINT_A ? 16 : (<usize>depth) << 4;
  const aStep: usize = form & ADJOINT_A ? (<usize>rows) << 4 : 16;
  for (let row = 0; row < rows; row += 2, a += 2 * rowStep, c += (<usize>columns) << 5) {
    productRows(c, a, row + 1 < rows ? rowStep : 0, aStep, b, columns, depth, form);
  }
}
