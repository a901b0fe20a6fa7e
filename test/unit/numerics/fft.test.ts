import { describe, expect, it } from "vitest";
import { fastLength, Fft, fftOf } from "../../../src-core/numerics/fft.js";
import { largestDifference, randomValues } from "./support.js";

function plainSum(re: Float64Array, im: Float64Array, k: number): [number, number] {
  const total: [number, number] = [0, 0];
  for (let j = 0; j < re.length; j++) {
    const angle = (-2 * Math.PI * ((j * k) % re.length)) / re.length;
    total[0] += re[j] * Math.cos(angle) - im[j] * Math.sin(angle);
    total[1] += re[j] * Math.sin(angle) + im[j] * Math.cos(angle);
  }
  return total;
}

describe("Fft", () => {
  it("equals the defining sum, and inverts, at every short length and at long ones", () => {
    for (const n of [...Array.from({ length: 130 }, (_, i) => i + 1), 2048, 2187, 3125, 6000, 10007, 100000]) {
      const [re, im] = [randomValues(n, n), randomValues(n, n + 1e6)];
      const [outRe, outIm] = [re.slice(), im.slice()];
      fftOf(n).forward(outRe, outIm);
      for (let k = n - 1; k >= 0; k -= n > 130 ? Math.floor(n / 7) + 1 : 1) {
        expect(largestDifference([outRe[k], outIm[k]], plainSum(re, im, k))).toBeLessThan(1e-13 * Math.sqrt(n));
      }
      fftOf(n).inverse(outRe, outIm);
      expect(largestDifference(outRe, re) + largestDifference(outIm, im)).toBeLessThan(2e-14);
    }
  });

  it("refuses a wrong length", () => {
    expect(() => new Fft(0)).toThrow(/positive integer/);
    expect(() => new Fft(4).forward(new Float64Array(4), new Float64Array(3))).toThrow(/4 and 3/);
  });

  it("keeps only the plans used last", () => {
    const plan = fftOf(12);
    expect(fftOf(12)).toBe(plan);
    for (let n = 20; n < 40; n++) fftOf(n);
    expect(fftOf(12)).not.toBe(plan);
  });

  it("rounds lengths up to products of 2, 3 and 5", () => {
    expect([0, 1, 7, 11, 13, 121, 1025, 99999].map(fastLength)).toEqual([1, 1, 8, 12, 15, 125, 1080, 100000]);
  });
});
