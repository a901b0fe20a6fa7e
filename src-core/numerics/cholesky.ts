import { dot } from "./vector.js";

/** A = L Lᵀ for a symmetric positive definite A. */
export class Cholesky {
  private constructor(private readonly lower: readonly Float64Array[]) {}

  /** Overwrites the rows, of which only the lower triangle is read. Undefined if A is not positive definite. */
  static factor(rows: Float64Array[]): Cholesky | undefined {
    for (const [i, row] of rows.entries()) {
      for (let j = 0; j < i; j++) row[j] = (row[j] - dot(row, rows[j], j)) / rows[j][j];
      const pivot = row[i] - dot(row, row, i);
      if (!(pivot > 0)) return undefined;
      row[i] = Math.sqrt(pivot);
    }
    return new Cholesky(rows);
  }

  get logDeterminant(): number {
    return this.lower.reduce((total, row, i) => total + 2 * Math.log(row[i]), 0);
  }

  /** L⁻¹ b, whose squared length is b·A⁻¹b. */
  whiten(b: Float64Array): Float64Array {
    const x = new Float64Array(b.length);
    this.lower.forEach((row, i) => (x[i] = (b[i] - dot(row, x, i)) / row[i]));
    return x;
  }

  solve(b: Float64Array): Float64Array {
    const x = this.whiten(b);
    for (let i = x.length - 1; i >= 0; i--) {
      const row = this.lower[i];
      x[i] /= row[i];
      for (let j = 0; j < i; j++) x[j] -= row[j] * x[i];
    }
    return x;
  }

  inverseTrace(): number {
    let trace = 0;
    const column = new Float64Array(this.lower.length);
    // Column k of L⁻¹ starts at its diagonal.
    for (let k = 0; k < column.length; k++) {
      for (let i = k; i < column.length; i++) {
        const row = this.lower[i];
        let rest = i === k ? 1 : 0;
        for (let j = k; j < i; j++) rest -= row[j] * column[j];
        column[i] = rest / row[i];
        trace += column[i] * column[i];
      }
    }
    return trace;
  }
}
