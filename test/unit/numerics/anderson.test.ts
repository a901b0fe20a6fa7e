import { describe, expect, it } from "vitest";
import { AndersonMixer } from "../../../src-core/numerics/anderson.js";
import { largestDifference } from "./support.js";

function iterate(mixer: AndersonMixer, g: (x: number, index: number) => number, start: number[], steps: number) {
  let x: Float64Array = Float64Array.from(start);
  for (let step = 0; step < steps; step++) {
    const residual = x.map((value, index) => g(value, index) - value);
    x = mixer.next(x, residual);
  }
  return x;
}

describe("AndersonMixer", () => {
  it("solves a linear problem of n unknowns in n + 1 steps, also where plain iteration diverges", () => {
    const slopes = [0.99, -3, 0.5, 2];
    const x = iterate(new AndersonMixer({ damping: 0.5 }), (value, i) => slopes[i] * value + 1, [0, 0, 0, 0], 5);
    expect(largestDifference(x, [100, 0.25, 2, -1])).toBeLessThan(1e-8);
  });

  it("stays at the fixed point when the history is dependent or stalls", () => {
    const x = iterate(new AndersonMixer({ depth: 10 }), Math.cos, [1, 1, 1 + 1e-12], 60);
    expect(largestDifference(x, new Array(3).fill(0.7390851332151607))).toBeLessThan(1e-15);
  });

  it("mixes linearly at depth 0 and after a reset", () => {
    expect([...iterate(new AndersonMixer({ depth: 0, damping: 0.5 }), () => 1, [0], 3)]).toEqual([0.875]);
    const mixer = new AndersonMixer({ damping: 0.25 });
    iterate(mixer, Math.cos, [1, 2], 3);
    expect(() => iterate(mixer, () => 1, [0], 1)).toThrow(/same length/);
    mixer.reset();
    expect([...iterate(mixer, () => 1, [0], 1)]).toEqual([0.25]);
  });
});
