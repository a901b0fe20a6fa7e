// ûₗ(n) = ∫₀^β e^(iπnτ/β) uₗ(τ) dτ. By the symmetry of uₗ it follows from I = ∫₀¹ e^(iπnt/2) uₗ(t) dt: the whole
// integral is 2 Re I where l + n is even, and 2i Im I where it is odd.
import { sphericalBessel } from "../../numerics/legendre.js";
import { dot } from "../../numerics/vector.js";
import type { Expansion } from "./expansion.js";
import type { Panels } from "./panels.js";

/** Neighbouring sign changes lie at least 8 % apart. */
const SEARCH_GROWTH = 1.04;
const NOISE = 1e-13;

/** The real and imaginary weights whose dot products with a function's coefficients give I, for n ≥ 0. */
export function fourierWeights(time: Panels, n: number): [Float64Array, Float64Array] {
  const { count, order, edges } = time;
  const [re, im] = [new Float64Array(count * order), new Float64Array(count * order)];
  const wavenumber = (Math.PI * n) / 2;
  if (wavenumber * time.halfWidth(0) > order ** 2) return tailWeights(time, wavenumber, re, im);
  const bessel = new Float64Array(order);
  for (let panel = 0; panel < count; panel++) {
    const halfWidth = time.halfWidth(panel);
    sphericalBessel(wavenumber * halfWidth, bessel);
    const angle = (Math.PI / 2) * ((n * (edges[panel] + halfWidth)) % 4);
    let phaseRe = 2 * halfWidth * Math.cos(angle);
    let phaseIm = 2 * halfWidth * Math.sin(angle);
    for (let k = 0; k < order; k++) {
      re[panel * order + k] = phaseRe * bessel[k];
      im[panel * order + k] = phaseIm * bessel[k];
      const turned = -phaseIm;
      phaseIm = phaseRe;
      phaseRe = turned;
    }
  }
  return [re, im];
}

/**
 * Far above ωmax the panels' terms cancel, except for those from t = 0: I = Σⱼ (i/q)ʲ⁺¹ u⁽ʲ⁾(0) at wavenumber q.
 * Summing only these keeps the relative accuracy of the 1/n and 1/n² tails.
 */
function tailWeights(time: Panels, q: number, re: Float64Array, im: Float64Array): [Float64Array, Float64Array] {
  const phaseAcross = q * time.halfWidth(0);
  for (let k = 0; k < time.order; k++) {
    // Pₖ⁽ʲ⁾(−1) = (−1)ᵏ⁺ʲ (k + j)! / (2ʲ j! (k − j)!)
    for (let j = 0, termRe = 0, termIm = (k % 2 ? -1 : 1) / q; j <= k; j++) {
      re[k] += termRe;
      im[k] += termIm;
      const ratio = ((k + j + 1) * (k - j)) / (2 * (j + 1) * phaseAcross);
      const turned = ratio * termIm;
      termIm = -ratio * termRe;
      termRe = turned;
    }
  }
  return [re, im];
}

/**
 * The sampling frequencies n ≥ 0 of parity `parity`: the last before each sign change of the first function beyond the
 * basis that has the other parity. For bosons that function vanishes at n = 0, which is taken too.
 */
export function signChanges({ time, u, values }: Expansion, parity: number): number[] {
  const l = values.length + ((values.length + parity + 1) % 2);
  const value = (index: number): number => dot(fourierWeights(time, 2 * index + parity)[1], u[l]);
  const isNegative = (index: number): boolean => value(index) < 0;
  const points = parity ? [] : [0];
  let index = 1 - parity;
  // At the lowest frequencies the sign changes at every step, but the values can be as small as sₗ and drown in noise.
  while (Math.abs(value(index)) < NOISE) points.push(2 * index++ + parity);
  let sign = isNegative(index);
  while (points.length < Math.ceil(l / 2)) {
    if (index > 1e15) throw new Error("The Matsubara sampling points could not be found.");
    let next = Math.ceil(index * SEARCH_GROWTH) || 1;
    if (isNegative(next) !== sign) {
      while (next - index > 1) {
        const middle = Math.floor((index + next) / 2);
        if (isNegative(middle) === sign) index = middle;
        else next = middle;
      }
      points.push(2 * index + parity);
      sign = !sign;
    }
    index = next;
  }
  return points;
}
