// The states on the real axis. All of them together can take gigabytes, so they are made a few at a time.
import { addScaled, sum } from "../../numerics/vector.js";
import { complexZeros, type Complex } from "../eliashberg/complex-array.js";
import { continueFunctions } from "../eliashberg/pade.js";
import { addTunnellingDos, gapEdgeMeV, realFrequencies, type RealGrid } from "../eliashberg/real-axis.js";
import type { GapCluster } from "./clusters.js";
import { ofState, type SelfEnergy } from "./solution.js";

/** Each function runs through the states in turn. */
export interface ContinuedStates {
  readonly omegaMeV: Float64Array;
  gapMeV(): Iterable<Complex>;
  /** The same gaps, visited while the threads make the next. */
  forEachGap(visit: (gapMeV: Complex) => void): void;
  z(): Iterable<Complex>;
  shiftMeV?(): Iterable<Complex>;
  /** Padé approximants have none. */
  readonly residual?: number;
}

export interface RealAxisSummary {
  readonly omegaMeV: Float64Array;
  /** For each state: where Re Δ(ω) falls through ω, or else Re Δ at the first point. */
  readonly edgeMeV: Float64Array;
  /** N_s(ω)/N(0), with weights that add up to 1. */
  readonly dos: Float64Array;
  /** The mean of each cluster. */
  readonly gapMeV: readonly Complex[];
}

const valuesAtOnce = 2 ** 18;

/** Padé approximants through those nodes that lie among the first `points` reported frequencies. */
export function continueStatesByPade(solution: SelfEnergy, grid: RealGrid, points: number): ContinuedStates {
  const { sampling, gapMeV, z, shiftMeV } = solution;
  const omegaMeV = realFrequencies(grid);
  const used = sampling.nodes.filter((n) => n < (sampling.reported[points] ?? Infinity)).length;
  const batch = Math.ceil(valuesAtOnce / grid.count);
  const firsts = Array.from({ length: Math.ceil(z[0].length / batch) }, (_, index) => index * batch);
  const batchFrom = (rows: readonly Float64Array[], first: number, meanwhile?: () => void): Complex[] => {
    const functions = Array.from({ length: Math.min(batch, rows[0].length - first) }, (_, place) =>
      ofState(rows, first + place),
    );
    return continueFunctions(sampling.nodeMeV, functions, omegaMeV, used, meanwhile);
  };
  function* continued(rows: readonly Float64Array[]): Iterable<Complex> {
    for (const first of firsts) yield* batchFrom(rows, first);
  }
  return {
    omegaMeV,
    gapMeV: () => continued(gapMeV),
    forEachGap: (visit) =>
      firsts.reduce<Complex[]>((last, first) => batchFrom(gapMeV, first, () => last.forEach(visit)), []).forEach(visit),
    z: () => continued(z),
    shiftMeV: shiftMeV && (() => continued(shiftMeV)),
  };
}

/** @param topMeV The edges are sought below this. */
export function summariseRealAxis(
  continued: ContinuedStates,
  weights: Float64Array,
  clusters: readonly GapCluster[],
  topMeV: number,
): RealAxisSummary {
  const { omegaMeV } = continued;
  const [edgeMeV, dos] = [new Float64Array(weights.length), new Float64Array(omegaMeV.length)];
  const means = clusters.map(() => complexZeros(omegaMeV.length));
  const clusterOf = new Map(clusters.flatMap(({ states }, index) => states.map((state) => [state, index])));
  const searched = omegaMeV.filter((omega) => omega <= topMeV);
  const total = sum(weights);
  let state = 0;
  continued.forEachGap((gapMeV) => {
    const weight = weights[state] / total;
    edgeMeV[state] = gapEdgeMeV({ omegaMeV: searched, gapMeV }) || gapMeV.re[0];
    addTunnellingDos(dos, weight, { omegaMeV, gapMeV });
    const index = clusterOf.get(state++);
    if (index === undefined) return;
    addScaled(means[index].re, weight / clusters[index].weight, gapMeV.re);
    addScaled(means[index].im, weight / clusters[index].weight, gapMeV.im);
  });
  return { omegaMeV, edgeMeV, dos, gapMeV: means };
}
