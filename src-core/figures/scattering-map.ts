// Scattered intensity over a plane of Q, on a logarithmic colour scale.
import type { ColourMap, Panel } from "./figure.js";

const mostDecades = 8;

/** From the brightest peak down to the diffuse background: the darkest tenth, and Gaussian tails, share one colour. */
function colourRange(values: Float64Array): [number, number] | undefined {
  const positive = values.filter((value) => value > 0 && value < Infinity).sort();
  if (positive.length === 0) return undefined;
  const brightest = positive[positive.length - 1];
  const visible = positive.filter((value) => value >= brightest / 10 ** mostDecades);
  return [Math.min(visible[Math.floor(visible.length / 10)], brightest / 10), brightest];
}

/** @param components Those of Q on the two axes, from 0, if they are known. */
export function scatteringPanel(title: string, map: ColourMap, components?: readonly [number, number]): Panel {
  const [x, y] = [0, 1].map((axis) => ({
    label: `Q_{${components ? "xyz"[components[axis]] : axis + 1}}`,
    unit: "Å⁻¹",
  }));
  const range = colourRange(map.values);
  return {
    title,
    x,
    y,
    series: [],
    map,
    colourAxis: { label: "intensity", isLog: Boolean(range), range },
    isIsometric: true,
  };
}
