// Continuation to the real axis by the continued fraction of Vidberg and Serene, J. Low Temp. Phys. 29, 179.
import { tabulate } from "../../numerics/vector.js";
import { complexZeros, type Complex } from "./complex-array.js";
import type { GapSolution } from "./gap.js";
import type { RealAxisSolution, RealGrid } from "./real-axis.js";

/** Beyond this many points the further terms fit nothing but rounding. */
const mostPoints = 1000;

/** f(z) = a₀/(1 + a₁(z − z₀)/(1 + a₂(z − z₁)/(1 + …))) through f(iωₖ). It ends early where it already fits exactly. */
function coefficients(frequencyMeV: Float64Array, values: Float64Array): Complex {
  const re = values.slice();
  const im = new Float64Array(values.length);
  for (let order = 1; order < values.length; order++) {
    for (let k = order; k < values.length; k++) {
      // gₚ(zₖ) = (gₚ₋₁(zₚ₋₁)/gₚ₋₁(zₖ) − 1)/(zₖ − zₚ₋₁)
      const size = re[k] * re[k] + im[k] * im[k];
      const ratioRe = (re[order - 1] * re[k] + im[order - 1] * im[k]) / size - 1;
      const ratioIm = (im[order - 1] * re[k] - re[order - 1] * im[k]) / size;
      const distance = frequencyMeV[k] - frequencyMeV[order - 1];
      re[k] = ratioIm / distance;
      im[k] = -ratioRe / distance;
    }
    if (!Number.isFinite(re[order] + im[order])) return { re: re.subarray(0, order), im: im.subarray(0, order) };
  }
  return { re, im };
}

function continued(frequencyMeV: Float64Array, values: Float64Array, omegaMeV: Float64Array): Complex {
  const a = coefficients(frequencyMeV, values);
  const result = complexZeros(omegaMeV.length);
  const { re, im } = result;
  re.fill(1);
  for (let order = a.re.length - 1; order >= 0; order--) {
    const [aRe, aIm, pole] = [a.re[order], a.im[order], frequencyMeV[Math.max(0, order - 1)]];
    for (let index = 0; index < re.length; index++) {
      const topRe = order > 0 ? aRe * omegaMeV[index] + aIm * pole : aRe;
      const topIm = order > 0 ? aIm * omegaMeV[index] - aRe * pole : aIm;
      const x = re[index];
      const y = im[index];
      const inverse = 1 / (x * x + y * y);
      re[index] = (order > 0 ? 1 : 0) + (topRe * x + topIm * y) * inverse;
      im[index] = (topIm * x - topRe * y) * inverse;
    }
  }
  return result;
}

/** Through the first `points` frequencies. It is ill-conditioned: trust it near the gap, and at low temperature. */
export function continueByPade(solution: GapSolution, { stepMeV, count }: RealGrid, points: number): RealAxisSolution {
  const used = Math.max(1, Math.min(points, mostPoints));
  const omegaMeV = tabulate(count, (index) => (index + 1) * stepMeV);
  const onRealAxis = (values: Float64Array): Complex =>
    continued(solution.frequencyMeV, values.subarray(0, used), omegaMeV);
  return {
    temperatureK: solution.temperatureK,
    omegaMeV,
    gapMeV: onRealAxis(solution.gapMeV),
    z: onRealAxis(solution.z),
    shiftMeV: solution.shiftMeV.some((value) => value !== 0) ? onRealAxis(solution.shiftMeV) : undefined,
  };
}
