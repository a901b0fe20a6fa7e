import { describe, expect, it } from "vitest";
import { integerBox, type Vector3 } from "../../../src-core/crystal/lattice.js";
import { Fft3 } from "../../../src-core/numerics/fft3.js";
import { largestDifference, randomValues } from "./support.js";

describe("Fft3", () => {
  // prettier-ignore
  const sizes: Vector3[] = [[1, 1, 1], [2, 3, 4], [5, 1, 8], [7, 6, 11], [1, 49, 1], [13, 14, 2], [3, 1, 262]];

  it.each(sizes)("equals the defining sum on %i×%i×%i, and inverts", (...size) => {
    const fft = new Fft3(size);
    const [re, im] = [randomValues(fft.length, 1), randomValues(fft.length, 2)];
    const [outRe, outIm] = [re.slice(), im.slice()];
    fft.forward(outRe, outIm);
    const cells = integerBox([0, 0, 0], [size[0] - 1, size[1] - 1, size[2] - 1]);
    for (let k = cells.length - 1; k >= 0; k -= 1 + Math.floor(cells.length / 37)) {
      const total = [0, 0];
      cells.forEach((cell, j) => {
        const angle =
          -2 * Math.PI * cell.reduce((sum, m, axis) => sum + ((m * cells[k][axis]) % size[axis]) / size[axis], 0);
        total[0] += re[j] * Math.cos(angle) - im[j] * Math.sin(angle);
        total[1] += re[j] * Math.sin(angle) + im[j] * Math.cos(angle);
      });
      expect(largestDifference([outRe[k], outIm[k]], total)).toBeLessThan(1e-12);
    }
    fft.inverse(outRe, outIm);
    expect(largestDifference(outRe, re) + largestDifference(outIm, im)).toBeLessThan(1e-13);
  });

  it("refuses wrong sizes", () => {
    expect(() => new Fft3([2, 0, 1])).toThrow(/positive integers/);
    expect(() => new Fft3([2, 2, 2]).forward(new Float64Array(8), new Float64Array(7))).toThrow(/8 and 7/);
  });
});
