// Stockham's self-sorting FFT, with a complex number in each vector. A pass of radix r splits s interleaved transforms
// of length r·m into r·s of length m:  y[q + s(rp + k)] = w^(pks) Σⱼ x[q + s(p + jm)] e^(−2πi jk/r),  w = e^(−2πi/n).
// Addresses are in bytes, and so are `stride` (s) and `gap` (s·m). A call does the p·s from `start` to `end`.
// `batch` transforms may be interleaved from the outset; w is then that of one of them, and s counts in batches.
import { scaled, times, timesI } from "./complex";

const SIN_THIRD = 0.8660254037844386;
const COS_FIFTH = 0.30901699437494745;
const COS_TWO_FIFTHS = -0.8090169943749475;
const SIN_FIFTH = 0.9510565162951535;
const SIN_TWO_FIFTHS = 0.5877852522924731;

/** The roots hold wʲ for j < FINE_ROOTS, then for the multiples of FINE_ROOTS. */
export const FINE_ROOTS: usize = 128;
/** The bytes of input that one call covers, so that optimised code takes over within the first transform. */
const CALL_BYTES: usize = 16384;

function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

/** wʲ, for j at 16 bytes each. */
function root(roots: usize, offset: usize): v128 {
  const coarse = FINE_ROOTS + offset / (16 * FINE_ROOTS);
  return times(v128.load(roots + (offset % (16 * FINE_ROOTS))), v128.load(roots + 16 * coarse));
}

export function radix2(
  x: usize,
  y: usize,
  roots: usize,
  stride: usize,
  gap: usize,
  start: usize,
  end: usize,
  batch: usize,
): void {
  for (; start < end; start += stride) {
    const turn = start / batch;
    const w = root(roots, turn);
    for (let from = x + start, to = y + 2 * start; from < x + start + stride; from += 16, to += 16) {
      const a = v128.load(from);
      const b = v128.load(from + gap);
      v128.store(to, add(a, b));
      v128.store(to + stride, times(sub(a, b), w));
    }
  }
}

export function radix3(
  x: usize,
  y: usize,
  roots: usize,
  stride: usize,
  gap: usize,
  start: usize,
  end: usize,
  batch: usize,
): void {
  for (; start < end; start += stride) {
    const turn = start / batch;
    const w1 = root(roots, turn);
    const w2 = root(roots, 2 * turn);
    for (let from = x + start, to = y + 3 * start; from < x + start + stride; from += 16, to += 16) {
      const a = v128.load(from);
      const b = v128.load(from + gap);
      const c = v128.load(from + 2 * gap);
      const even = sub(a, scaled(add(b, c), 0.5));
      const odd = timesI(scaled(sub(b, c), SIN_THIRD));
      v128.store(to, add(a, add(b, c)));
      v128.store(to + stride, times(sub(even, odd), w1));
      v128.store(to + 2 * stride, times(add(even, odd), w2));
    }
  }
}

export function radix4(
  x: usize,
  y: usize,
  roots: usize,
  stride: usize,
  gap: usize,
  start: usize,
  end: usize,
  batch: usize,
): void {
  for (; start < end; start += stride) {
    const turn = start / batch;
    const w1 = root(roots, turn);
    const w2 = root(roots, 2 * turn);
    const w3 = root(roots, 3 * turn);
    for (let from = x + start, to = y + 4 * start; from < x + start + stride; from += 16, to += 16) {
      const a = v128.load(from);
      const b = v128.load(from + gap);
      const c = v128.load(from + 2 * gap);
      const d = v128.load(from + 3 * gap);
      const odd = timesI(sub(b, d));
      v128.store(to, add(add(a, c), add(b, d)));
      v128.store(to + stride, times(sub(sub(a, c), odd), w1));
      v128.store(to + 2 * stride, times(sub(add(a, c), add(b, d)), w2));
      v128.store(to + 3 * stride, times(add(sub(a, c), odd), w3));
    }
  }
}

export function radix5(
  x: usize,
  y: usize,
  roots: usize,
  stride: usize,
  gap: usize,
  start: usize,
  end: usize,
  batch: usize,
): void {
  for (; start < end; start += stride) {
    const turn = start / batch;
    const w1 = root(roots, turn);
    const w2 = root(roots, 2 * turn);
    const w3 = root(roots, 3 * turn);
    const w4 = root(roots, 4 * turn);
    for (let from = x + start, to = y + 5 * start; from < x + start + stride; from += 16, to += 16) {
      const a = v128.load(from);
      const b = v128.load(from + gap);
      const c = v128.load(from + 2 * gap);
      const d = v128.load(from + 3 * gap);
      const e = v128.load(from + 4 * gap);
      const even1 = add(a, add(scaled(add(b, e), COS_FIFTH), scaled(add(c, d), COS_TWO_FIFTHS)));
      const even2 = add(a, add(scaled(add(b, e), COS_TWO_FIFTHS), scaled(add(c, d), COS_FIFTH)));
      const odd1 = timesI(add(scaled(sub(b, e), SIN_FIFTH), scaled(sub(c, d), SIN_TWO_FIFTHS)));
      const odd2 = timesI(sub(scaled(sub(b, e), SIN_TWO_FIFTHS), scaled(sub(c, d), SIN_FIFTH)));
      v128.store(to, add(a, add(add(b, e), add(c, d))));
      v128.store(to + stride, times(sub(even1, odd1), w1));
      v128.store(to + 2 * stride, times(sub(even2, odd2), w2));
      v128.store(to + 3 * stride, times(add(even2, odd2), w3));
      v128.store(to + 4 * stride, times(add(even1, odd1), w4));
    }
  }
}

export function interleave(z: usize, re: usize, im: usize, length: usize): void {
  for (const end = z + 16 * length; z < end; z += 16, re += 8, im += 8) {
    store<f64>(z, load<f64>(re));
    store<f64>(z, load<f64>(im), 8);
  }
}

export function separate(z: usize, re: usize, im: usize, length: usize, scale: f64): void {
  for (const end = z + 16 * length; z < end; z += 16, re += 8, im += 8) {
    store<f64>(re, scale * load<f64>(z));
    store<f64>(im, scale * load<f64>(z, 8));
  }
}

/** Any other radix, in r² steps. */
export function radixAny(
  x: usize,
  y: usize,
  roots: usize,
  stride: usize,
  gap: usize,
  start: usize,
  end: usize,
  batch: usize,
  radix: usize,
): void {
  for (; start < end; start += stride) {
    for (let k: usize = 0; k < radix; k++) {
      const to = y + radix * start + k * stride;
      memory.fill(to, 0, stride);
      for (let j: usize = 0; j < radix; j++) {
        const w = times(root(roots, k * (start / batch)), root(roots, ((j * k) % radix) * (gap / batch)));
        const from = x + start + j * gap;
        for (let at: usize = 0; at < stride; at += 16)
          v128.store(to + at, add(v128.load(to + at), times(v128.load(from + at), w)));
      }
    }
  }
}

function nextRadix(rest: usize): usize {
  if (rest % 4 === 0) return 4;
  if (rest % 5 === 0) return 5;
  if (rest % 3 === 0) return 3;
  let radix: usize = 2;
  while (rest % radix !== 0) radix++;
  return radix;
}

/** Transforms the columns of `length` rows of `batch` complex numbers. Returns `x` or `y`: where the result is. */
function transformColumns(x: usize, y: usize, roots: usize, length: usize, batch: usize): usize {
  for (let rest = length, stride: usize = 16 * batch; rest > 1;) {
    const radix = nextRadix(rest);
    const gap = (length * batch * 16) / radix;
    const step = stride * max<usize>(1, CALL_BYTES / stride);
    for (let start: usize = 0; start < gap; start += step) {
      const end = min(start + step, gap);
      if (radix === 4) radix4(x, y, roots, stride, gap, start, end, batch);
      else if (radix === 5) radix5(x, y, roots, stride, gap, start, end, batch);
      else if (radix === 3) radix3(x, y, roots, stride, gap, start, end, batch);
      else if (radix === 2) radix2(x, y, roots, stride, gap, start, end, batch);
      else radixAny(x, y, roots, stride, gap, start, end, batch, radix);
    }
    const written = y;
    y = x;
    x = written;
    rest /= radix;
    stride *= radix;
  }
  return x;
}

/** Transforms `length` real parts and the imaginary parts after them. Returns `data` or `spare`: where the result is. */
export function fft(data: usize, spare: usize, roots: usize, length: usize, scale: f64): usize {
  interleave(spare, data, data + 8 * length, length);
  const x = transformColumns(spare, data, roots, length, 1);
  const y = x === data ? spare : data;
  separate(x, y, y + 8 * length, length, scale);
  return y;
}

/** Transforms along the slowest index and makes it the fastest. Returns `data` or `spare`: where the result is. */
export function fftSlowestAxis(data: usize, spare: usize, roots: usize, length: usize, batch: usize): usize {
  const x = transformColumns(data, spare, roots, length, batch);
  const y = x === data ? spare : data;
  for (let column: usize = 0, to = y; column < batch; column++)
    for (let row: usize = 0; row < length; row++, to += 16) v128.store(to, v128.load(x + 16 * (row * batch + column)));
  return y;
}
