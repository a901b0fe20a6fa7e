// The temperatures of a run and its Matsubara frequencies, for the checks, the hints and the solvers alike.
import { boltzmannMeVPerK } from "../../crystal/units.js";
import type { Namelist } from "../namelist/namelist.js";

const defaultTemperatureK = 300;
export const maxTemperatureCount = 50;

export type Temperatures =
  | { readonly form: "default" | "list" | "range"; readonly temperaturesK: readonly number[] }
  | { readonly form: "missing" | "reversed" | "too-many"; readonly temperaturesK?: undefined };

/** `tempsK` is `temps` up to its last element that counts; `nstemp` is 0 when it is left out. */
export function expandTemperatures(tempsK: readonly number[], nstemp: number): Temperatures {
  if (nstemp > maxTemperatureCount) return { form: "too-many" };
  if (tempsK.length === 0 && nstemp > 0) return { form: "missing" };
  if (tempsK.length === 0 && nstemp === 0) return { form: "default", temperaturesK: [defaultTemperatureK] };
  if (tempsK.length !== 2 || nstemp <= 2) return { form: "list", temperaturesK: tempsK };
  const [firstK, lastK] = tempsK;
  if (firstK >= lastK) return { form: "reversed" };
  const temperaturesK = Array.from({ length: nstemp }, (_, step) => firstK + (step * (lastK - firstK)) / (nstemp - 1));
  return { form: "range", temperaturesK };
}

/** Undefined where a value is unknown, and before 5.3, whose scheme was another. */
export function temperaturesOf(input: Namelist): Temperatures | undefined {
  const written = input.elements<number>("temps");
  const nstemp = input.integer("nstemp");
  if (!written || !nstemp || !input.isIn({ since: "5.3" })) return undefined;
  // From 5.9 an element that is not written is −1, so that 0 K can be asked for. Before, it is 0.
  const zeroCounts = input.isIn({ since: "5.9" });
  const last = written.findLast(({ value }) => value > 0 || (zeroCounts && value === 0));
  const tempsK = Array<number>(last?.indices[0] ?? 0).fill(zeroCounts ? -1 : 0);
  for (const { indices, value } of written) if (indices[0] <= tempsK.length) tempsK[indices[0] - 1] = value;
  return expandTemperatures(tempsK, nstemp.value);
}

/** How many ωₙ = (2n + 1)πk_BT, n ≥ 0, EPW keeps: `nswi` if positive, else those below the cutoff and at least one. */
export function matsubaraCount(temperatureK: number, cutoffEV: number, nswi = 0): number {
  if (nswi > 0) return nswi;
  const firstEV = (Math.PI * boltzmannMeVPerK * temperatureK) / 1000;
  return cutoffEV > 0 ? Math.trunc((cutoffEV / firstEV - 1) / 2) + 1 : 0;
}
