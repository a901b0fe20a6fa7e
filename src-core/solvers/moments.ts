// Moments of α²F as sums over its grid. On an even grid every point has the same weight, as in EPW and EliashMEM.

/** λ(ω) = 2 Σ α²F(ω′) Δω/ω′ over ω′ ≤ ω. */
export function runningLambda(omegaMeV: Float64Array, a2F: Float64Array): Float64Array {
  const last = omegaMeV.length - 1;
  const widthMeV = (j: number): number => {
    const [before, after] = [Math.max(j - 1, 0), Math.min(j + 1, last)];
    return last > 0 ? (omegaMeV[after] - omegaMeV[before]) / (after - before) : omegaMeV[0];
  };
  let lambda = 0;
  return omegaMeV.map((omega, j) => (lambda += omega > 0 ? (2 * widthMeV(j) * a2F[j]) / omega : 0));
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
