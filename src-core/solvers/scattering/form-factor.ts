/** The Gaussians of an atom's scattering factor; b is in Å². */
export interface FormFactor {
  readonly a: readonly number[];
  readonly b: readonly number[];
}

/** f(Q) = Σ aᵢ exp(−bᵢ s²) with s = sin θ/λ = Q/4π. Q is in 1/Å, with its 2π. */
export function formFactorAt({ a, b }: FormFactor, squaredQPerAng2: number): number {
  let total = 0;
  for (let term = 0; term < a.length; term++)
    total += a[term] * Math.exp((-b[term] * squaredQPerAng2) / (4 * Math.PI) ** 2);
  return total;
}
