// The nearest vector that obeys a few sparse linear conditions, from their Gram matrix.
import { dot } from "../../numerics/vector.js";

/** Σ weights[k] · x[places[k]] = 0. */
export class Condition {
  readonly places: number[] = [];
  readonly weights: number[] = [];

  add(place: number, weight: number): void {
    if (weight === 0) return;
    this.places.push(place);
    this.weights.push(weight);
  }

  residual(values: Float64Array): number {
    const { places, weights } = this;
    let total = 0;
    for (let k = 0; k < places.length; k++) total += weights[k] * values[places[k]];
    return total;
  }
}

/** A condition adds nothing to those before it when less than this is left of its squared length, as in matdyn.x. */
const dependenceThreshold = 1e-8;

/**
 * Overwrites `values` with Sx − SUᵀ(USUᵀ)⁺USx, where the rows of U are the conditions.
 * @param partners S averages each entry with its partner, which the result is to equal.
 */
export function project(values: Float64Array, conditions: readonly Condition[], partners?: Int32Array): void {
  function spread({ places, weights }: Condition, factor: number, into: Float64Array): void {
    for (let k = 0; k < places.length; k++) {
      into[places[k]] += (factor * weights[k]) / 2;
      into[partners ? partners[places[k]] : places[k]] += (factor * weights[k]) / 2;
    }
  }
  partners?.forEach((partner, place) => {
    if (place < partner) values[place] = values[partner] = (values[place] + values[partner]) / 2;
  });

  // Cholesky's factor of USUᵀ, row by row, without the dependent conditions.
  const kept: Condition[] = [];
  const lower: Float64Array[] = [];
  const whitened = (vector: Float64Array): Float64Array => {
    const row = new Float64Array(kept.length + 1);
    kept.forEach((other, k) => (row[k] = (other.residual(vector) - dot(lower[k], row, k)) / lower[k][k]));
    return row;
  };
  const work = new Float64Array(values.length);
  for (const condition of conditions) {
    spread(condition, 1, work);
    const row = whitened(work);
    const squaredLength = condition.residual(work);
    for (const place of condition.places) work[place] = work[partners ? partners[place] : place] = 0;
    const pivot = squaredLength - dot(row, row);
    if (pivot < dependenceThreshold + 1e-12 * squaredLength) continue;
    row[kept.length] = Math.sqrt(pivot);
    kept.push(condition);
    lower.push(row);
  }

  // The second pass removes the rounding of the first.
  for (let pass = 0; pass < 2; pass++) {
    const multipliers = whitened(values);
    for (let k = kept.length - 1; k >= 0; k--) {
      multipliers[k] /= lower[k][k];
      for (let other = 0; other < k; other++) multipliers[other] -= lower[k][other] * multipliers[k];
      spread(kept[k], -multipliers[k], values);
    }
  }
}
