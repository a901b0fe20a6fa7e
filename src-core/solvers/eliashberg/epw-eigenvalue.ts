import { boltzmannMeVPerK } from "../../crystal/units.js";
import { largestEigenvalue } from "../../numerics/lanczos.js";
import { sum, tabulate } from "../../numerics/vector.js";
import { Convolution } from "./convolution.js";
import { MatsubaraAxis } from "./matsubara.js";
import type { EliashbergModel } from "./model.js";
import { couplingAtMultiples } from "./modes.js";

/**
 * The eigenvalue that EPW's `tc_linear` prints: the largest of [λ(n − m) − μ* − δₙₘ Σₛ λ(n − s) sgn(ωₙωₛ)]/|2m + 1|.
 * EPW keeps n from −(N − 1) to N − 1, which is one negative frequency fewer than positive ones.
 */
export function epwEigenvalue({ modes, frequencies, muStar }: EliashbergModel, temperatureK: number): number {
  const positive = new MatsubaraAxis(frequencies, temperatureK);
  const count = positive.reported?.length ?? positive.count;
  const size = 2 * count - 1;
  const convolution = new Convolution(
    couplingAtMultiples(modes, 2 * Math.PI * boltzmannMeVPerK * temperatureK, 2 * size),
    size,
  );
  const convolve = (values: Float64Array): Float64Array => {
    const [minus, plus] = [values.slice(), values.slice()];
    convolution.apply(minus, plus);
    return minus.map((value, index) => (value + plus[index]) / 2);
  };
  const odd = tabulate(size, (index) => 2 * (index - count + 1) + 1);
  const diagonal = convolve(odd.map(Math.sign)).map((value, index) => value * Math.sign(odd[index]));
  const scale = odd.map((value) => 1 / Math.sqrt(Math.abs(value)));
  return largestEigenvalue(
    (vector) => {
      const scaled = vector.map((value, index) => value * scale[index]);
      const repulsion = muStar * sum(scaled);
      return convolve(scaled).map(
        (value, index) => scale[index] * (value - repulsion - diagonal[index] * scaled[index]),
      );
    },
    scale.map((value) => value ** 3),
  );
}
