// The electrons in the Fermi window, as Quantum ESPRESSO's smearings count them.
import { statesOf, type WindowBands } from "../../crystal/fermi-window.js";

/** By the series e^(−x²) Σ 2ⁿx²ⁿ⁺¹/(2n + 1)!!, whose terms have one sign. */
function erf(x: number): number {
  if (Math.abs(x) > 6) return Math.sign(x);
  let total = 0;
  for (let n = 0, term = x; total + term !== total; term *= (2 * x * x) / (2 * ++n + 1)) total += term;
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * total;
}

/** @param kind `ngaussw`: −99 Fermi-Dirac, −1 cold, otherwise the order of Methfessel and Paxton. */
export function occupation(depth: number, kind: number): number {
  if (kind === -99) return 1 / (1 + Math.exp(-depth));
  const x = kind === -1 ? depth - Math.SQRT1_2 : depth;
  const [step, bell] = [(1 + erf(x)) / 2, Math.exp(-x * x) / Math.sqrt(Math.PI)];
  if (kind === -1) return step + Math.SQRT1_2 * bell;
  // −Σ (−1)ⁿ H₂ₙ₋₁(x)/(n! 4ⁿ), with Hₖ₊₁ = 2xHₖ − 2kHₖ₋₁.
  let [even, odd, factor, correction] = [1, 2 * x, 1, 0];
  for (let n = 1; n <= kind; n++) {
    factor /= -4 * n;
    correction -= factor * odd;
    even = 2 * x * odd - 2 * (2 * n - 1) * even;
    odd = 2 * x * even - 4 * n * odd;
  }
  return step + correction * bell;
}

export function electronsInWindow(bands: WindowBands, kind: number): number {
  const { energyMeV, pointWeight } = statesOf(bands);
  return pointWeight.reduce(
    (total, weight, state) => total + weight * occupation(-energyMeV[state] / bands.smearingMeV, kind),
    0,
  );
}
