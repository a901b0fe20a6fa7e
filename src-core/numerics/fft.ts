import { passOfRadix } from "./fft-passes.js";

type Transform = (re: Float64Array, im: Float64Array) => void;

const MAX_PLANS = 8;
const plans = new Map<number, Fft>();

/** The discrete Fourier transform of one length, in place. Lengths from `fastLength` are about five times faster. */
export class Fft {
  private readonly transform: Transform;

  constructor(readonly length: number) {
    if (!Number.isInteger(length) || length < 1) {
      throw new RangeError(`The length of an FFT must be a positive integer, not ${length}.`);
    }
    const radices = radicesOf(length);
    this.transform = radices ? stockham(length, radices) : bluestein(length);
  }

  /** Xₖ = Σⱼ xⱼ e^(−2πi jk/n) */
  forward(re: Float64Array, im: Float64Array): void {
    if (re.length !== this.length || im.length !== this.length) {
      throw new RangeError(`An FFT of length ${this.length} was given ${re.length} and ${im.length} values.`);
    }
    this.transform(re, im);
  }

  /** xⱼ = (1/n) Σₖ Xₖ e^(2πi jk/n) */
  inverse(re: Float64Array, im: Float64Array): void {
    this.forward(im, re); // swapping the parts reverses the sign of the exponent
    const scale = 1 / this.length;
    for (let index = 0; index < re.length; index++) {
      re[index] *= scale;
      im[index] *= scale;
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

function radicesOf(length: number): number[] | undefined {
  const radices: number[] = [];
  let rest = length;
  for (const radix of [4, 5, 3, 2]) {
    for (; rest % radix === 0; rest /= radix) radices.push(radix);
  }
  return rest === 1 ? radices : undefined;
}

/** e^(−2πi j/n), each as the product of a coarse and a fine root, which takes only 4√n sines and cosines. */
function rootsOfUnity(n: number): [Float64Array, Float64Array] {
  const [re, im] = [new Float64Array(n), new Float64Array(n)];
  const block = Math.ceil(Math.sqrt(n));
  const angle = (j: number): number => (-2 * Math.PI * (2 * j > n ? j - n : j)) / n;
  for (let j = 0; j < block; j++) {
    re[j] = Math.cos(angle(j));
    im[j] = Math.sin(angle(j));
  }
  for (let start = block; start < n; start += block) {
    const c = Math.cos(angle(start));
    const s = Math.sin(angle(start));
    for (let j = 0, count = Math.min(block, n - start); j < count; j++) {
      re[start + j] = re[j] * c - im[j] * s;
      im[start + j] = re[j] * s + im[j] * c;
    }
  }
  return [re, im];
}

function stockham(n: number, radices: readonly number[]): Transform {
  const [wRe, wIm] = rootsOfUnity(n);
  const [spareRe, spareIm] = [new Float64Array(n), new Float64Array(n)];
  return (re, im) => {
    let stride = 1;
    let inSpare = false;
    for (const radix of radices) {
      const m = n / (stride * radix);
      if (inSpare) passOfRadix[radix](m, stride, spareRe, spareIm, re, im, wRe, wIm);
      else passOfRadix[radix](m, stride, re, im, spareRe, spareIm, wRe, wIm);
      inSpare = !inSpare;
      stride *= radix;
    }
    if (inSpare) {
      re.set(spareRe);
      im.set(spareIm);
    }
  };
}

/** With jk = (j² + k² − (k − j)²)/2, the transform is a convolution with the chirp e^(iπj²/n). */
function bluestein(n: number): Transform {
  const padded = new Fft(fastLength(2 * n - 1));
  const [chirpRe, chirpIm] = [new Float64Array(n), new Float64Array(n)];
  const [filterRe, filterIm, workRe, workIm] = Array.from({ length: 4 }, () => new Float64Array(padded.length));
  const [wRe, wIm] = rootsOfUnity(2 * n);
  for (let j = 0, square = 0; j < n; square = (square + 2 * j + 1) % (2 * n), j++) {
    chirpRe[j] = wRe[square];
    chirpIm[j] = wIm[square];
    filterRe[j] = filterRe[(padded.length - j) % padded.length] = wRe[square] / padded.length;
    filterIm[j] = filterIm[(padded.length - j) % padded.length] = -wIm[square] / padded.length;
  }
  padded.forward(filterRe, filterIm);
  return (re, im) => {
    multiplyEach(re, im, chirpRe, chirpIm);
    workRe.fill(0, n).set(re);
    workIm.fill(0, n).set(im);
    padded.forward(workRe, workIm);
    multiplyEach(workRe, workIm, filterRe, filterIm);
    padded.forward(workIm, workRe);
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
