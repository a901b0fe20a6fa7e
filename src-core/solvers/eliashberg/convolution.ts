import { fastLength, fftOf, type Fft } from "../../numerics/fft.js";
import { norm } from "../../numerics/vector.js";

/**
 * The sums Σₘ [λ(n − m) ∓ λ(n + m + 1)] x(m) over m ≥ 0, in N log N. With the Toeplitz part T and the Hankel part H, one
 * transform of z = odd + i·even serves both: (T − H) odd + i (T + H) even = Tz − H z̄.
 */
export class Convolution {
  private readonly fft: Fft;
  private readonly toeplitz: Float64Array;
  private readonly hankelRe: Float64Array;
  private readonly hankelIm: Float64Array;
  private readonly re: Float64Array;
  private readonly im: Float64Array;

  /** @param coupling λ(0) to λ(2·count − 1). */
  constructor(
    coupling: Float64Array,
    private readonly count: number,
  ) {
    const length = fastLength(2 * count);
    const buffer = (): Float64Array => new Float64Array(length);
    this.fft = fftOf(length);
    [this.toeplitz, this.hankelRe, this.hankelIm, this.re, this.im] = [
      buffer(),
      buffer(),
      buffer(),
      buffer(),
      buffer(),
    ];
    for (let j = 0; j < count; j++) this.toeplitz[j] = this.toeplitz[(length - j) % length] = coupling[j];
    this.fft.forward(this.toeplitz, this.im);
    this.hankelRe.set(coupling.subarray(1, 2 * count));
    this.fft.forward(this.hankelRe, this.hankelIm);
  }

  /** Replaces each array by its sum: `odd` with the minus sign, `even` with the plus sign. */
  apply(odd: Float64Array, even: Float64Array): void {
    const { re, im, toeplitz, hankelRe, hankelIm, count } = this;
    // Equal norms keep the rounding of the larger array out of the smaller.
    const balance = norm(odd) / norm(even);
    const scale = balance > 0 && balance < Infinity ? balance : 1;
    re.set(odd);
    for (let n = 0; n < count; n++) im[n] = scale * even[n];
    this.fft.forward(re.fill(0, count), im.fill(0, count));
    for (let k = 0; k < re.length; k++) {
      const x = re[k];
      const y = im[k];
      re[k] = (toeplitz[k] - hankelRe[k]) * x - hankelIm[k] * y;
      im[k] = (toeplitz[k] + hankelRe[k]) * y - hankelIm[k] * x;
    }
    this.fft.inverse(re, im);
    odd.set(re.subarray(0, count));
    for (let n = 0; n < count; n++) even[n] = im[n] / scale;
  }
}
