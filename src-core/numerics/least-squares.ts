import { addScaled, dot, dots, norm } from "./vector.js";

/** What is left of `vector` outside the span of an orthonormal basis. */
export function withoutSpan(basis: readonly Float64Array[], vector: Float64Array): Float64Array {
  const rest = vector.slice();
  for (const unit of basis) addScaled(rest, -dot(unit, rest), unit);
  return rest;
}

/** An orthonormal basis of the columns, by Gram-Schmidt with pivoting, down to `tolerance` times the longest. */
export function orthonormalBasis(columns: readonly Float64Array[], tolerance: number): Float64Array[] {
  const rests = columns.map((column) => column.slice());
  const basis: Float64Array[] = [];
  let floor = 0;
  while (basis.length < Math.min(columns.length, columns[0]?.length ?? 0)) {
    const lengths = rests.map(norm);
    const longest = lengths.reduce((best, length, index) => (length > lengths[best] ? index : best), 0);
    floor ||= tolerance * lengths[longest];
    if (!(lengths[longest] > floor)) break;
    const cleaned = withoutSpan(basis, rests[longest]); // a second pass keeps the basis orthogonal
    const length = norm(cleaned);
    const unit = cleaned.map((value) => value / length);
    basis.push(unit);
    for (const rest of rests) addScaled(rest, -dot(unit, rest), unit);
  }
  return basis;
}

/** Linear least squares on a few independent columns. */
export class LinearFit {
  private readonly basis: readonly Float64Array[];

  constructor(private readonly columns: readonly Float64Array[]) {
    this.basis = orthonormalBasis(columns.map(normalised), 1e-13);
  }

  /** The rows of the pseudo-inverse: coefficient j of a fit is row j times the data. */
  estimators(): Float64Array[] {
    return this.columns.map((column, j) => {
      const others = orthonormalBasis(this.columns.filter((_, k) => k !== j).map(normalised), 1e-13);
      const own = withoutSpan(others, column);
      const squared = dot(own, own);
      return own.map((value) => value / squared);
    });
  }

  coefficients(data: Float64Array): Float64Array {
    return dots(this.estimators(), data);
  }

  residuals(data: Float64Array): Float64Array {
    return withoutSpan(this.basis, data);
  }
}

function normalised(vector: Float64Array): Float64Array {
  const length = norm(vector) || 1;
  return vector.map((value) => value / length);
}

/** A fit of c₀ + c₁x + … + c_degree x^degree. */
export function polynomialFit(x: Float64Array, degree: number): LinearFit {
  return new LinearFit(Array.from({ length: degree + 1 }, (_, power) => x.map((value) => value ** power)));
}
