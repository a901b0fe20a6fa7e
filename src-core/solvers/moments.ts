// Moments of α²F on an even grid, as plain sums.

function step(omegaMeV: Float64Array): number {
  const last = omegaMeV.length - 1;
  return last > 0 ? (omegaMeV[last] - omegaMeV[0]) / last : omegaMeV[0];
}

/** λ(ω) = 2 Σ α²F(ω′) Δω/ω′ over ω′ ≤ ω. */
export function runningLambda(omegaMeV: Float64Array, a2F: Float64Array): Float64Array {
  const stepMeV = step(omegaMeV);
  let lambda = 0;
  return omegaMeV.map((omega, j) => (lambda += omega > 0 ? (2 * stepMeV * a2F[j]) / omega : 0));
}

export function couplingMoments(omegaMeV: Float64Array, a2F: Float64Array): { lambda: number; omegaLogMeV: number } {
  const running = runningLambda(omegaMeV, a2F);
  const lambda = running[running.length - 1];
  const logSum = omegaMeV.reduce(
    (total, omega, j) => total + (omega > 0 ? (running[j] - (running[j - 1] ?? 0)) * Math.log(omega) : 0),
    0,
  );
  return { lambda, omegaLogMeV: Math.exp(logSum / lambda) };
}
