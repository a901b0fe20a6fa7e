// Iterates the equations to their fixed point, with or without an amplitude.
import { AndersonMixer } from "../../numerics/anderson.js";
import { formatNumber } from "../../numerics/format-number.js";
import { addScaled, extent, sum } from "../../numerics/vector.js";
import { UnsolvableError } from "../progress.js";
import { Equations, type State } from "./equations.js";
import type { EliashbergModel } from "./model.js";
import { momentsOf } from "./modes.js";

export interface IterationOptions {
  /** On the largest relative change that one more step would make; 1e-9 by default. */
  readonly tolerance?: number;
  readonly maxSteps?: number;
}

export interface FixedPoint {
  readonly equations: Equations;
  readonly state: State;
  /** The phonon part of φ at n = 0; 0 in the normal state. */
  readonly amplitudeMeV: number;
  /** 1 in the superconducting state; at zero amplitude, the leading eigenvalue. */
  readonly growth: number;
  readonly residual: number;
  readonly steps: number;
}

export const defaultTolerance = 1e-9;
/** The mixer starts once the leading eigenvector stands out, as it would settle on any other just as well. */
const plainSteps = 2;
/** A level that keeps bouncing off 0 is settled by the eigenvalue: the state is normal, or the level stays above 0. */
const mostFloorCrossings = 4;

/** The state as one vector whose entries are all of order 1. Its last entry is the level ln(1 + (amplitude/scale)²). */
class Packing {
  private readonly zUnit: number;

  constructor(
    private readonly like: State,
    private readonly energyUnitMeV: number,
  ) {
    this.zUnit = like.z[0];
  }

  pack({ phonon, coulomb, z, shiftMeV, chemicalPotentialMeV }: State, level: number): Float64Array {
    const nodes = z.length;
    const vector = new Float64Array(3 * nodes + coulomb.length + 2);
    vector.set(phonon);
    for (let k = 0; k < nodes; k++) {
      vector[nodes + k] = z[k] / this.zUnit;
      vector[2 * nodes + k] = shiftMeV[k] / this.energyUnitMeV;
    }
    vector.set(coulomb, 3 * nodes);
    vector.set([chemicalPotentialMeV / this.energyUnitMeV, level], vector.length - 2);
    return vector;
  }

  unpack(vector: Float64Array): State {
    const nodes = this.like.z.length;
    return {
      phonon: vector.subarray(0, nodes),
      z: vector.subarray(nodes, 2 * nodes).map((value) => value * this.zUnit),
      shiftMeV: vector.subarray(2 * nodes, 3 * nodes).map((value) => value * this.energyUnitMeV),
      coulomb: vector.subarray(3 * nodes, -2),
      chemicalPotentialMeV: vector[vector.length - 2] * this.energyUnitMeV,
    };
  }
}

/**
 * @param guessMeV A rough gap, or 0 for the linearised equation.
 * @param start The fixed point of a model that differs little, if its nodes are the same.
 */
export function iterate(
  model: EliashbergModel,
  temperatureK: number,
  guessMeV: number,
  { tolerance = defaultTolerance, maxSteps = 300 }: IterationOptions = {},
  start?: State,
): FixedPoint {
  const equations = new Equations(model, temperatureK);
  const isWarm = start?.z.length === equations.axis.nodes.length;
  const first = isWarm ? start : equations.firstState();
  const { omegaLogMeV } = momentsOf(model.modes);
  const thermalMeV = Math.PI * equations.axis.kTMeV;
  const scaleMeV = thermalMeV * first.z[0];
  // In BCS theory ln(growth) falls by 1/(2L) to 1/L per unit of level, with L = ln(2ω/Δ).
  const gain = 1.3 * Math.log(2 + (2 * omegaLogMeV) / Math.hypot(thermalMeV, guessMeV));
  const packing = new Packing(first, 10 * omegaLogMeV);
  const mixer = new AndersonMixer({ depth: 8 });
  let vector = packing.pack(first, Math.log1p((guessMeV / thermalMeV) ** 2));
  const last = vector.length - 1;
  let floorCrossings = 0;
  for (let steps = 1; ; steps++) {
    const level = vector[last];
    const amplitudeMeV = scaleMeV * Math.sqrt(Math.expm1(level));
    const { next, growth } = equations.step(packing.unpack(vector), amplitudeMeV);
    requireInBand(model, next.chemicalPotentialMeV);
    const floor = floorCrossings < mostFloorCrossings ? 0 : Math.max(level / 4, 1e-12);
    const nextLevel = guessMeV > 0 ? Math.max(floor, level + gain * Math.log(Math.max(growth, 0.1))) : 0;
    const image = packing.pack(next, nextLevel);
    const change = image.slice();
    addScaled(change, -1, vector);
    // Next to Tc a small change of level is a large share of the gap.
    const amplitudeError = (nextLevel > 0 ? gain * Math.abs(growth - 1) : level) / Math.min(1, Math.max(level, 1e-4));
    const residual = Math.max(amplitudeError, ...extent(change).map(Math.abs));
    if (!Number.isFinite(sum(change)))
      throw new UnsolvableError(`The equations diverge at ${formatNumber(temperatureK)} K.`);
    if (residual <= tolerance || steps >= maxSteps) {
      return { equations, state: next, amplitudeMeV: nextLevel > 0 ? amplitudeMeV : 0, growth, residual, steps };
    }
    // The level's floor is a kink, across which earlier steps mislead.
    const crossesFloor = (level === 0) !== (nextLevel === 0);
    if (crossesFloor) mixer.reset();
    if (crossesFloor && ++floorCrossings === mostFloorCrossings) {
      const linear = iterate(model, temperatureK, 0, { tolerance, maxSteps });
      if (linear.growth <= 1) return linear;
    }
    const isPlain = (!isWarm && steps <= plainSteps) || crossesFloor;
    vector = isPlain ? image : mixer.next(vector, change);
    vector[last] = nextLevel === 0 ? 0 : Math.max(vector[last], nextLevel / 4);
  }
}

function requireInBand({ band }: EliashbergModel, chemicalPotentialMeV: number): void {
  if (!band) return;
  const [bottomMeV, topMeV] = [band.energyMeV[0], band.energyMeV[band.energyMeV.length - 1]];
  if (chemicalPotentialMeV >= bottomMeV && chemicalPotentialMeV <= topMeV) return;
  throw new UnsolvableError(
    "No chemical potential inside the density of states' window meets the electron count. " +
      "Raise the Matsubara cutoff above the window's width, or keep the chemical potential fixed.",
  );
}
