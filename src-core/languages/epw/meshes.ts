import type { Namelist } from "../namelist/namelist.js";
import { axes } from "./axes.js";

export type MeshStem = "nk" | "nq" | "nkf" | "nqf";

/** The switches that ask for something on the fine points. */
export const fineMeshTasks: readonly string[] = [
  "elecselfen",
  "phonselfen",
  "specfun_el",
  "specfun_ph",
  "nest_fn",
  "band_plot",
  "prtgkk",
  "scattering",
  "ephwrite",
];

export function meshKeywords(stem: MeshStem): string[] {
  return axes.map((axis) => `${stem}${axis}`);
}

/** The three sizes, if all are known and positive. */
export function meshOf(input: Namelist, stem: MeshStem): number[] | undefined {
  const sizes = meshKeywords(stem).map((name) => input.integer(name)?.value ?? 0);
  return sizes.every((size) => size > 0) ? sizes : undefined;
}

export function pointCount(mesh: readonly number[]): number {
  return mesh[0] * mesh[1] * mesh[2];
}
