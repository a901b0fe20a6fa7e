// C += scale · A B, cut into tiles of C that threads claim one by one. Addresses and steps are in bytes.
import { addPanelProducts, pack } from "./panels";

/** A block of B of DEPTH × WIDTH stays in the second-level cache, and a panel of A in the first. */
const DEPTH = 256;
const WIDTH = 256;
const PANEL_BYTES: usize = 4 * DEPTH * 8;
const BLOCK_BYTES: usize = WIDTH * DEPTH * 8;
export const SCRATCH_BYTES: usize = PANEL_BYTES + 2 * BLOCK_BYTES;

// The first kilobyte of the memory describes the product in hand, after the pool's counters.
const PRODUCT: usize = 256;
const OPERANDS: usize = 512;

@unmanaged
class Operand {
  re: usize;
  /** Zero for a real matrix. */
  im: usize;
  rowStep: usize;
  columnStep: usize;
  /** −1 for the complex conjugate. */
  imSign: f64;
}

@unmanaged
class Product {
  rows: i32;
  columns: i32;
  depth: i32;
  tileRows: i32;
  tileColumns: i32;
  scale: f64;
}

function operand(index: i32): Operand {
  return changetype<Operand>(OPERANDS + <usize>index * 64);
}

function divideUp(count: i32, by: i32): i32 {
  return (count + by - 1) / by;
}

/** Index 0 is A, 1 is B and 2 is C, whose rows must be contiguous. */
export function setOperand(index: i32, re: usize, im: usize, rowStep: usize, columnStep: usize, imSign: f64): void {
  const matrix = operand(index);
  matrix.re = re;
  matrix.im = im;
  matrix.rowStep = rowStep;
  matrix.columnStep = columnStep;
  matrix.imSign = imSign;
}

/** Returns the number of tiles: several for each thread, so that a slow thread holds up little. */
export function setProduct(rows: i32, columns: i32, depth: i32, scale: f64, threads: i32): i32 {
  let tileRows = rows;
  let tileColumns = divideUp(columns, 4 * divideUp(columns, WIDTH)) * 4;
  const wanted = threads > 1 ? 6 * threads : 1;
  while (divideUp(rows, tileRows) * divideUp(columns, tileColumns) < wanted && max(tileRows, tileColumns) > 48) {
    if (tileRows >= tileColumns) tileRows = divideUp(tileRows, 8) * 4;
    else tileColumns = divideUp(tileColumns, 8) * 4;
  }
  const product = changetype<Product>(PRODUCT);
  product.rows = rows;
  product.columns = columns;
  product.depth = depth;
  product.tileRows = tileRows;
  product.tileColumns = tileColumns;
  product.scale = scale;
  return divideUp(rows, tileRows) * divideUp(columns, tileColumns);
}

function packBlock(block: usize, source: usize, columns: i32, depth: i32): void {
  const b = operand(1);
  for (let column = 0; column < columns; column += 4) {
    const panel = block + <usize>(column * depth * 8);
    pack(panel, source + <usize>column * b.columnStep, b.columnStep, b.rowStep, columns - column, depth);
  }
}

/** Four rows of C, from the packed block of B. */
function addRows(scratch: usize, inA: usize, inC: usize, rows: i32, columns: i32, depth: i32): void {
  const a = operand(0);
  const b = operand(1);
  const c = operand(2);
  const scale = changetype<Product>(PRODUCT).scale;
  const blockRe = scratch + PANEL_BYTES;
  const blockIm = blockRe + BLOCK_BYTES;
  pack(scratch, a.re + inA, a.rowStep, a.columnStep, rows, depth);
  addPanelProducts(c.re + inC, c.rowStep, scratch, blockRe, rows, columns, depth, scale);
  if (b.im) addPanelProducts(c.im + inC, c.rowStep, scratch, blockIm, rows, columns, depth, scale * b.imSign);
  if (!a.im) return;
  const imScale = scale * a.imSign;
  pack(scratch, a.im + inA, a.rowStep, a.columnStep, rows, depth);
  addPanelProducts(c.im + inC, c.rowStep, scratch, blockRe, rows, columns, depth, imScale);
  if (b.im) addPanelProducts(c.re + inC, c.rowStep, scratch, blockIm, rows, columns, depth, -imScale * b.imSign);
}

/** The order of each sum does not depend on the tiles, so neither does the result. */
export function addTile(tile: i32, scratch: usize): void {
  const product = changetype<Product>(PRODUCT);
  const a = operand(0);
  const b = operand(1);
  const across = divideUp(product.columns, product.tileColumns);
  const firstRow = (tile / across) * product.tileRows;
  const endRow = min(firstRow + product.tileRows, product.rows);
  const firstColumn = (tile % across) * product.tileColumns;
  const columns = min(product.tileColumns, product.columns - firstColumn);
  for (let first = 0; first < product.depth; first += DEPTH) {
    const depth = min(DEPTH, product.depth - first);
    const inB = <usize>first * b.rowStep + <usize>firstColumn * b.columnStep;
    packBlock(scratch + PANEL_BYTES, b.re + inB, columns, depth);
    if (b.im) packBlock(scratch + PANEL_BYTES + BLOCK_BYTES, b.im + inB, columns, depth);
    for (let row = firstRow; row < endRow; row += 4) {
      const inA = <usize>row * a.rowStep + <usize>first * a.columnStep;
      const inC = <usize>row * operand(2).rowStep + <usize>firstColumn * 8;
      addRows(scratch, inA, inC, endRow - row, columns, depth);
    }
  }
}
