// The modes of a supercell along a path of its unit cell, shaded by their spectral weight.
import { pathAxis, type BandPath } from "./band-path.js";
import { phononAxis } from "./bands.js";
import type { Panel } from "./figure.js";

const degenerateMeV = 2e-3;
const leastVisibleWeight = 0.01;

/**
 * How the weight is divided among degenerate modes is arbitrary, so each level gets its sum.
 * @param energiesMeV As [point][mode] and ascending at each point; `weights` are in the same order.
 */
export function unfoldedPanel(
  path: BandPath,
  modeCount: number,
  energiesMeV: Float64Array,
  weights: Float64Array,
): Panel {
  const levels: { x: number; y: number; weight: number }[] = [];
  energiesMeV.forEach((y, at) => {
    if (at % modeCount > 0 && y - energiesMeV[at - 1] < degenerateMeV) levels[levels.length - 1].weight += weights[at];
    else levels.push({ x: path.distance[Math.floor(at / modeCount)], y, weight: weights[at] });
  });
  // The heaviest are drawn last, on top.
  const shown = levels.filter(({ weight }) => weight >= leastVisibleWeight).sort((a, b) => a.weight - b.weight);
  const [x, y, shades] = (["x", "y", "weight"] as const).map((key) => Float64Array.from(shown, (level) => level[key]));
  return {
    title: `Unfolded phonons, with weights from ${leastVisibleWeight}`,
    x: pathAxis(path),
    y: phononAxis,
    colourAxis: { label: "spectral weight", includesZero: true },
    series: [{ label: "", style: "points", x, y, shades }],
  };
}
