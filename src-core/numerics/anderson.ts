import { addScaled, dot, norm } from "./vector.js";

export interface AndersonOptions {
  /** How many earlier steps are kept; 0 gives linear mixing. */
  readonly depth?: number;
  /** The share of the residual that a step adds. */
  readonly damping?: number;
  /** A short linear image of a residual, on which the steps are weighed. It saves time on long, smooth vectors. */
  readonly sample?: (residual: Float64Array) => Float64Array;
}

/** A step is left out when less than this share of its change of residual is independent of the newer steps. */
const INDEPENDENCE = 1e-7;

/**
 * Anderson acceleration of x = g(x). With the changes ΔX and ΔF of the last steps and γ = argmin |f − ΔF γ|, the next
 * point is x − ΔX γ + damping · (f − ΔF γ).
 */
export class AndersonMixer {
  private readonly depth: number;
  private readonly damping: number;
  private readonly sample: (residual: Float64Array) => Float64Array;
  /** x + damping · f, and the sample of f. */
  private last?: { mixed: Float64Array; sampled: Float64Array };
  /** Newest first: ΔF, and ΔX + damping · ΔF. */
  private history: { change: Float64Array; step: Float64Array }[] = [];
  private readonly orthonormal: Float64Array[] = [];

  constructor({ depth = 8, damping = 1, sample = (residual) => residual.slice() }: AndersonOptions = {}) {
    if (!Number.isInteger(depth) || depth < 0) throw new RangeError(`The depth must be a whole number, not ${depth}.`);
    if (!(damping > 0 && damping < Infinity)) throw new RangeError(`The damping must be positive, not ${damping}.`);
    this.depth = depth;
    this.damping = damping;
    this.sample = sample;
  }

  /** The next point, from x and its residual g(x) − x. The arguments are neither changed nor kept. */
  next(x: Float64Array, residual: Float64Array): Float64Array {
    if (residual.length !== x.length || (this.last && this.last.mixed.length !== x.length)) {
      throw new RangeError("The points and residuals of one mixing must have the same length.");
    }
    const mixed = x.slice();
    addScaled(mixed, this.damping, residual);
    const sampled = this.sample(residual);
    this.remember(mixed, sampled);
    const next = mixed.slice();
    this.weights(sampled).forEach((weight, index) => addScaled(next, -weight, this.history[index].step));
    return next;
  }

  reset(): void {
    this.last = undefined;
    this.history = [];
    this.orthonormal.length = 0;
  }

  private remember(mixed: Float64Array, sampled: Float64Array): void {
    if (this.last && this.depth > 0) {
      const { mixed: step, sampled: change } = this.last;
      for (let index = 0; index < step.length; index++) step[index] = mixed[index] - step[index];
      for (let index = 0; index < change.length; index++) change[index] = sampled[index] - change[index];
      this.history = [{ change, step }, ...this.history.slice(0, this.depth - 1)];
    }
    this.last = { mixed, sampled };
  }

  /** γ by modified Gram-Schmidt, ΔF = QR. Steps that depend on newer ones are forgotten on the way. */
  private weights(residual: Float64Array): number[] {
    const columnsOfR: number[][] = [];
    this.history = this.history.filter(({ change }) => {
      const rest = (this.orthonormal[columnsOfR.length] ??= new Float64Array(change.length));
      rest.set(change);
      const column = this.removeSpan(rest, columnsOfR.length);
      const length = norm(rest);
      if (!(length > INDEPENDENCE * Math.hypot(length, ...column))) return false;
      for (let index = 0; index < rest.length; index++) rest[index] /= length;
      columnsOfR.push([...column, length]);
      return true;
    });
    const weights = this.removeSpan(residual.slice(), columnsOfR.length);
    for (let j = weights.length - 1; j >= 0; j--) {
      weights[j] /= columnsOfR[j][j];
      for (let i = 0; i < j; i++) weights[i] -= columnsOfR[j][i] * weights[j];
    }
    return weights;
  }

  /** Removes the first `count` orthonormal directions from `vector`, and returns its components along them. */
  private removeSpan(vector: Float64Array, count: number): number[] {
    return this.orthonormal.slice(0, count).map((unit) => {
      const component = dot(unit, vector);
      addScaled(vector, -component, unit);
      return component;
    });
  }
}
