// The files of disca.x, pp_disca.x and ZG.x's structure factor.
import { extent } from "../numerics/vector.js";
import type { ByteSource } from "./byte-source.js";
import { readItems, requireWhole } from "./cut-short.js";
import { FortranText } from "./fortran-text.js";
import { NumberScanner } from "./number-scanner.js";

/** The first `width` numbers of each of the first `count` rows. Title and comment lines before them are skipped. */
export function readLeadingColumns(source: ByteSource, count: number, width: number): Float64Array {
  const scanner = new NumberScanner(source);
  const values = new Float64Array(width * Math.min(count, scanner.roomFor(width)));
  const rows = readItems(count, "rows", (row) => {
    while (!scanner.isAtEnd() && (row === 0 ? /^["']?[#!%a-z]/i : /^[#!]/).test(scanner.peekLine())) scanner.textLine();
    for (let column = 0; column < width; column++) {
      if (column > 0 && scanner.isAtLineEnd()) throw scanner.error(`a row needs ${width} numbers, not ${column}`);
      values[row * width + column] = scanner.real();
    }
    if (scanner.nonFiniteLine) throw scanner.error("a value is not a finite number");
    if (!scanner.isAtLineEnd()) scanner.textLine();
  });
  requireWhole(rows);
  return values;
}

/** qpts_strf.dat, in crystal coordinates. */
export function* writePlanePoints(points: Float64Array): Generator<Uint8Array> {
  const out = new FortranText();
  for (let at = 0; at < points.length; at += 3) {
    out
      .fixed(points[at], 10, 6)
      .fixed(points[at + 1], 10, 6)
      .fixed(points[at + 2], 10, 6)
      .line();
    if (out.isFull) yield out.take();
  }
  yield out.take();
}

/** Qx, Qy, Qz in 1/Å, then one intensity from each column. */
export function* writeRawMap(qPerAng: Float64Array, columns: readonly Float64Array[]): Generator<Uint8Array> {
  const out = new FortranText();
  for (let point = 0; 3 * point < qPerAng.length; point++) {
    for (let axis = 0; axis < 3; axis++) out.fixed(qPerAng[3 * point + axis], 26, 6);
    for (const column of columns) out.fixed(column[point], 26, 6);
    if (out.line().isFull) yield out.take();
  }
  yield out.take();
}

interface GridValues {
  readonly size: readonly [number, number];
  readonly rangePerAng: readonly [number, number];
  readonly cellCount: number;
  /** The first axis runs fastest. */
  readonly values: Float64Array;
}

/** The heading holds the largest value before the division by Np², twice. A blank line ends each run of the second axis. */
export function* writeBroadMap({
  size,
  rangePerAng: [least, most],
  cellCount,
  values,
}: GridValues): Generator<Uint8Array> {
  const out = new FortranText();
  const largest = extent(values)[1] * cellCount ** 2;
  out.text(" #").general(largest, 26, 17).general(largest, 26, 17).line();
  const coordinate = (index: number, count: number): number => least + (index * (most - least)) / (count - 1);
  for (let column = 0; column < size[0]; column++) {
    for (let row = 0; row < size[1]; row++) {
      out.fixed(coordinate(column, size[0]), 28, 12).fixed(coordinate(row, size[1]), 28, 12);
      out.fixed(values[row * size[0] + column], 28, 12).line();
    }
    if (out.line().isFull) yield out.take();
  }
  yield out.take();
}
