// The panels of an anisotropic Eliashberg run.
import { bandsOnMesh, energiesOnMesh, type WindowBands } from "../crystal/fermi-window.js";
import type { Lattice } from "../crystal/lattice.js";
import { combine, tabulate } from "../numerics/vector.js";
import type { GapCluster } from "../solvers/anisotropic/clusters.js";
import type { RealAxisSummary } from "../solvers/anisotropic/real-axis.js";
import type { SelfEnergy } from "../solvers/anisotropic/solution.js";
import { kelvin, omegaAxis, series, upTo } from "./eliashberg.js";
import { fermiSurfaceScene } from "./fermi-surface.js";
import type { Axis, Panel, Series } from "./figure.js";
import { gapsAlongTemperaturePanel, histogram, outline, type GapHistogram } from "./gap-distribution.js";
import type { Scene } from "./scene.js";

export const lambdaAxis: Axis = { label: "λ_{nk}", includesZero: true };

export function clusterName(index: number, count: number): string {
  return count === 1 ? "gap" : count === 2 ? ["lower gap", "upper gap"][index] : `gap ${index + 1}`;
}

/** The histograms, with the mean of each cluster instead of the mean of all. */
export function clusteredGapsPanel(
  temperatures: readonly (GapHistogram & { readonly clusters: readonly GapCluster[] })[],
  tcK?: number,
): Panel {
  const panel = gapsAlongTemperaturePanel(temperatures, tcK);
  const means = temperatures.flatMap(({ temperatureK, clusters }) =>
    (clusters.length > 0 ? clusters : [{ meanMeV: 0 }]).map(({ meanMeV }) => [temperatureK, meanMeV] as const),
  );
  const shapes = panel.series.filter(({ style }) => style === "filled");
  const hottestK = Math.max(tcK ?? 0, ...shapes.flatMap(({ x }) => [...x]));
  return {
    ...panel,
    x: { ...panel.x, range: [0, 1.05 * hottestK] },
    series: [...shapes, series("mean of each gap", "points", means, { colour: 1 })],
  };
}

/** Each cluster's mean, in a band of one standard deviation. */
export function imaginaryGapPanel(
  { sampling, gapMeV }: SelfEnergy,
  clusters: readonly GapCluster[],
  weights: Float64Array,
  limitMeV: number,
): Panel {
  const x = upTo(sampling.nodeMeV, limitMeV)(sampling.nodeMeV);
  return {
    x: { ...omegaAxis, label: "ω_{n}" },
    y: { label: `Δ(iω_{n}) at ${kelvin(sampling.temperatureK)}`, unit: "meV" },
    series: clusters.map(({ states }, colour): Series => {
      const total = states.reduce((sum, state) => sum + weights[state], 0);
      const mean = (value: (state: number) => number): number =>
        states.reduce((sum, state) => sum + weights[state] * value(state), 0) / total;
      const y = tabulate(x.length, (node) => mean((state) => gapMeV[node][state]));
      const error = y.map((own, node) => Math.sqrt(mean((state) => (gapMeV[node][state] - own) ** 2)));
      return { label: clusterName(colour, clusters.length), style: "line", x, y, error, colour };
    }),
  };
}

export function realGapsPanel(
  { omegaMeV, gapMeV }: RealAxisSummary,
  temperatureK: number,
  method: string,
  limitMeV: number,
): Panel {
  const cut = upTo(omegaMeV, limitMeV);
  const x = cut(omegaMeV);
  return {
    x: omegaAxis,
    y: { label: `Δ(ω) at ${kelvin(temperatureK)}, ${method}`, unit: "meV" },
    series: gapMeV.flatMap(({ re, im }, colour): Series[] => [
      { label: `Re, ${clusterName(colour, gapMeV.length)}`, style: "line", x, y: cut(re), colour },
      { label: `Im, ${clusterName(colour, gapMeV.length)}`, style: "dashed", x, y: cut(im), colour },
    ]),
  };
}

export function lambdaPanel(lambdaOfState: Float64Array, weights: Float64Array, lambda: number): Panel {
  const { centres, weight } = histogram(lambdaOfState, weights);
  const { places, heights } = outline(centres, weight);
  return {
    x: lambdaAxis,
    y: { label: "ρ(λ_{nk}), scaled to 1", includesZero: true },
    series: [{ label: "states on the Fermi surface", style: "filled", x: places, y: heights }],
    guides: [{ axis: "x", at: lambda, label: "λ", colour: "neutral" }],
  };
}

/** @param values One for each state. */
export function shadedFermiSurface(
  bands: WindowBands,
  reciprocalLattice: Lattice,
  values: Float64Array,
  colourAxis: Axis,
): Scene {
  const shades = bandsOnMesh(bands, values, { outside: NaN });
  return fermiSurfaceScene({
    size: bands.mesh,
    reciprocalLattice,
    unit: "2π/a",
    bands: energiesOnMesh(bands).map((energiesMeV, band) => ({
      label: `band ${band + 1}`,
      energiesEV: combine([energiesMeV], [1e-3], energiesMeV.length),
      shades: shades[band],
    })),
    colourAxis,
  });
}
