// The inner loops of solvers/scattering/cell-sum.ts and broaden.ts, which give the equations. Addresses are in bytes.
import { complex, scaled, times } from "./complex";
import { exponential } from "./exponential";

export { fftSlowestAxis, radixAny } from "./fft";

/** A point of the plane: U, V, the damping and its exponential; then, as integers, the places of ±Q and its mesh indices. */
const POINT_BYTES: usize = 56;

/** 1 for a negative count. */
function power(base: f64, count: i32): f64 {
  let result = 1.0;
  for (; count > 0; count >>= 1, base *= base) if (count & 1) result *= base;
  return result;
}

/** On the unit disc, the terms of each degree are bounded by those of exp(linear·t + square·t²). */
export function seriesDegrees(degrees: usize, exponent: usize, bytes: usize, tolerance: f64, most: i32): void {
  for (let at = exponent; at < exponent + bytes; at += 8, degrees++) {
    const u = load<f64>(at + bytes);
    const v = load<f64>(at + 2 * bytes);
    const uu = load<f64>(at + 3 * bytes);
    const uv = load<f64>(at + 4 * bytes);
    const vv = load<f64>(at + 5 * bytes);
    const linear = sqrt(u * u + v * v);
    const square = (abs(uu + vv) + sqrt((uu - vv) * (uu - vv) + uv * uv)) / 2;
    let degree = load<f64>(at) > 100 ? most + 1 : 0;
    let next = linear;
    let after = (linear * linear) / 2 + square;
    while (degree <= most && next + after > tolerance) {
      const further = (linear * after + 2 * square * next) / <f64>(++degree + 2);
      next = after;
      after = further;
    }
    store<u8>(degrees, degree);
  }
}

/** exp(constant) for the cells that a series of this degree holds, and 0 for the others. */
export function firstSeriesTerm(into: usize, constant: usize, bytes: usize, degrees: usize, degree: i32): void {
  for (let at: usize = 0; at < bytes; at += 8, degrees++)
    store<f64>(into + at, <i32>load<u8>(degrees) <= degree ? exponential(load<f64>(constant + at)) : 0);
}

/** (linear·a + 2·square·b + mixed·c)/order, two cells at a time: `into` has room for an odd one more. */
export function nextSeriesTerm(
  into: usize,
  bytes: usize,
  order: f64,
  linear: usize,
  a: usize,
  square: usize,
  b: usize,
  mixed: usize,
  c: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const first = f64x2.mul(v128.load(linear + at), v128.load(a + at));
    const second = f64x2.mul(v128.load(square + at), v128.load(b + at));
    const third = f64x2.mul(v128.load(mixed + at), v128.load(c + at));
    v128.store(into + at, scaled(f64x2.add(f64x2.add(first, third), f64x2.add(second, second)), 1 / order));
  }
}

/** From half the transform of x + iy: the coefficients x of UⁱVʲ and y of Uⁱ⁻¹Vʲ⁺¹ come apart by Q → −Q. */
export function addSeriesTerms(sums: usize, points: usize, count: usize, re: usize, im: usize, i: i32, j: i32): void {
  for (const end = points + count * POINT_BYTES; points < end; points += POINT_BYTES, sums += 16) {
    const u = load<f64>(points);
    const v = load<f64>(points, 8);
    const shared = load<f64>(points, 24) * power(u, i - 1) * power(v, j);
    const here = load<usize>(points, 32) << 3;
    const there = load<usize>(points, 36) << 3;
    const x = complex(load<f64>(re + here) + load<f64>(re + there), load<f64>(im + here) - load<f64>(im + there));
    const y = complex(load<f64>(im + here) + load<f64>(im + there), load<f64>(re + there) - load<f64>(re + here));
    const both = i > 0 ? f64x2.add(scaled(x, u), scaled(y, v)) : x;
    v128.store(sums, f64x2.add(v128.load(sums), scaled(both, shared)));
  }
}

/** waves[m] = roots[m·step mod size] */
export function fillWaves(waves: usize, roots: usize, size: usize, step: usize): void {
  for (let m: usize = 0, turn: usize = 0; m < size; m++, turn = (turn + step) % size)
    v128.store(waves + 16 * m, v128.load(roots + 16 * turn));
}

/** @param cell The address of its constant; its other five coefficients follow `bytes` apart. */
export function addNearCell(sums: usize, points: usize, count: usize, cell: usize, bytes: usize, waves: usize): void {
  const constant = load<f64>(cell);
  const cu = load<f64>(cell + bytes);
  const cv = load<f64>(cell + 2 * bytes);
  const cuu = load<f64>(cell + 3 * bytes);
  const cuv = load<f64>(cell + 4 * bytes);
  const cvv = load<f64>(cell + 5 * bytes);
  for (const end = points + count * POINT_BYTES; points < end; points += POINT_BYTES, sums += 16) {
    const u = load<f64>(points);
    const v = load<f64>(points, 8);
    const value = exponential(constant + u * (cu + cuu * u + cuv * v) + v * (cv + cvv * v) - load<f64>(points, 16));
    const wave = times(
      v128.load(waves + 16 * load<usize>(points, 40)),
      v128.load(waves + 16 * load<usize>(points, 44)),
    );
    v128.store(
      sums,
      f64x2.add(v128.load(sums), scaled(times(wave, v128.load(waves + 16 * load<usize>(points, 48))), value)),
    );
  }
}

/** A Gaussian ends after so many grid points, where it is below 1e-21 of its peak. */
const REACH = 10;

/** The Gaussian of width (size − 1)/size grid points, at `count` of them from `offset` on. Each ratio follows from the last. */
function fillGaussian(into: usize, offset: f64, count: i32, size: f64): void {
  const step = size / (size - 1);
  const change = exponential(-step * step);
  let weight = exponential((-offset * offset * step * step) / 2);
  let ratio = exponential(-step * step * (offset + 0.5));
  for (let at = 0; at < count; at++, weight *= ratio, ratio *= change) store<f64>(into + 8 * at, weight);
}

/** @param points Of each: its place along the two axes, in grid points, and its height. @param work Room for 48 numbers. */
export function addGaussians(values: usize, columns: i32, rows: i32, points: usize, count: usize, work: usize): void {
  for (const end = points + 24 * count; points < end; points += 24) {
    const x = load<f64>(points);
    const y = load<f64>(points, 8);
    if (!(x > -REACH && x < columns + REACH - 1 && y > -REACH && y < rows + REACH - 1)) continue;
    const left = max(0, <i32>ceil(x - REACH));
    const bottom = max(0, <i32>ceil(y - REACH));
    const width = min(columns - 1, <i32>floor(x + REACH)) - left + 1;
    const height = min(rows - 1, <i32>floor(y + REACH)) - bottom + 1;
    fillGaussian(work, left - x, width, columns);
    store<f64>(work + 8 * width, 0);
    fillGaussian(work + 192, bottom - y, height, rows);
    for (let row = 0; row < height; row++) {
      const weight = load<f64>(points, 16) * load<f64>(work + 192 + 8 * row);
      const start = values + 8 * ((bottom + row) * columns + left);
      for (let at = 0; at < 8 * width; at += 16)
        v128.store(start + at, f64x2.add(v128.load(start + at), scaled(v128.load(work + at), weight)));
    }
  }
}
