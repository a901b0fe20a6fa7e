import { loadKernel } from "./kernel/kernel.js";

type Transform = (re: Float64Array, im: Float64Array, scale: number) => void;

const MAX_PLANS = 8;
const plans = new Map<number, Fft>();

/** The discrete Fourier transform of one length, in place. Lengths from `fastLength` are about seven times faster. */
export class Fft {
  private readonly transform: Transform;

  constructor(readonly length: number) {
    if (!Number.isInteger(length) || length < 1) {
      throw new RangeError(`The length of an FFT must be a positive integer, not ${length}.`);
    }
    this.transform = fastLength(length) === length ? mixedRadix(length) : bluestein(length);
  }

  /** Xₖ = Σⱼ xⱼ e^(−2πi jk/n) */
  forward(re: Float64Array, im: Float64Array): void {
    this.check(re, im);
    this.transform(re, im, 1);
  }

  /** xⱼ = (1/n) Σₖ Xₖ e^(2πi jk/n) */
  inverse(re: Float64Array, im: Float64Array): void {
    this.check(re, im);
    this.transform(im, re, 1 / this.length); // swapping the parts reverses the sign of the exponent
  }

  private check(re: Float64Array, im: Float64Array): void {
    if (re.length !== this.length || im.length !== this.length) {
      throw new RangeError(`An FFT of length ${this.length} was given ${re.length} and ${im.length} values.`);
    }
  }
}

/** A plan from a cache of those used last. */
export function fftOf(length: number): Fft {
  const plan = plans.get(length) ?? new Fft(length);
  plans.delete(length);
  plans.set(length, plan);
  if (plans.size > MAX_PLANS) plans.delete(plans.keys().next().value!);
  return plan;
}

/** The least 2ᵃ3ᵇ5ᶜ that is not below `atLeast`. */
export function fastLength(atLeast: number): number {
  if (!Number.isFinite(atLeast)) throw new RangeError(`The length of an FFT must be finite, not ${atLeast}.`);
  let best = Infinity;
  for (let fives = 1; fives < best; fives *= 5) {
    for (let odd = fives; odd < best; odd *= 3) {
      let length = odd;
      while (length < atLeast) length *= 2;
      best = Math.min(best, length);
    }
  }
  return best;
}

/** The powers of e^(−2πi/n), as assembly/fft.ts looks them up. */
export function rootTable(n: number): Float64Array {
  const fine = loadKernel().exports.FINE_ROOTS.value;
  const roots = new Float64Array(2 * (fine + Math.ceil(n / fine)));
  for (let index = 0; 2 * index < roots.length; index++) {
    const j = index < fine ? index % n : (index - fine) * fine;
    const angle = (-2 * Math.PI * (2 * j > n ? j - n : j)) / n;
    roots[2 * index] = Math.cos(angle);
    roots[2 * index + 1] = Math.sin(angle);
  }
  return roots;
}

function mixedRadix(n: number): Transform {
  const kernel = loadKernel();
  const roots = rootTable(n);
  return (re, im, scale) => {
    const start = kernel.reserve(4 * n + roots.length);
    const { values } = kernel;
    values.set(re, start);
    values.set(im, start + n);
    values.set(roots, start + 4 * n);
    const result = (kernel.exports.fft(8 * start, 8 * (start + 2 * n), 8 * (start + 4 * n), n, scale) >>> 0) / 8;
    re.set(values.subarray(result, result + n));
    im.set(values.subarray(result + n, result + 2 * n));
    kernel.top = start;
  };
}

/** With jk = (j² + k² − (k − j)²)/2, the transform is a convolution with the chirp e^(iπj²/n). */
function bluestein(n: number): Transform {
  const length = fastLength(2 * n - 1);
  const padded = mixedRadix(length);
  const [chirpRe, chirpIm] = [new Float64Array(n), new Float64Array(n)];
  const [filterRe, filterIm, workRe, workIm] = Array.from({ length: 4 }, () => new Float64Array(length));
  for (let j = 0, square = 0; j < n; square = (square + 2 * j + 1) % (2 * n), j++) {
    const angle = (-Math.PI * (square > n ? square - 2 * n : square)) / n;
    chirpRe[j] = Math.cos(angle);
    chirpIm[j] = Math.sin(angle);
    filterRe[j] = filterRe[(length - j) % length] = chirpRe[j] / length;
    filterIm[j] = filterIm[(length - j) % length] = -chirpIm[j] / length;
  }
  padded(filterRe, filterIm, 1);
  return (re, im, scale) => {
    multiplyEach(re, im, chirpRe, chirpIm);
    workRe.fill(0, n).set(re);
    workIm.fill(0, n).set(im);
    padded(workRe, workIm, 1);
    multiplyEach(workRe, workIm, filterRe, filterIm);
    padded(workIm, workRe, scale);
    re.set(workRe.subarray(0, n));
    im.set(workIm.subarray(0, n));
    multiplyEach(re, im, chirpRe, chirpIm);
  };
}

function multiplyEach(re: Float64Array, im: Float64Array, byRe: Float64Array, byIm: Float64Array): void {
  for (let index = 0; index < re.length; index++) {
    const real = re[index] * byRe[index] - im[index] * byIm[index];
    im[index] = re[index] * byIm[index] + im[index] * byRe[index];
    re[index] = real;
  }
}
