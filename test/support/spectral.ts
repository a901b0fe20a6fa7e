/**
 * Δₙ/√(ωₙ² + Δₙ²) = (2/π) ∫ ω Re[Δ/√(ω² − Δ²)]/(ω² + ωₙ²) dω, which every true continuation obeys. As a plain sum it
 * needs a gap edge that thermal phonons have broadened.
 */
export function pairAmplitudeFrom({ omegaMeV, gapMeV: { re, im } }, frequencyMeV) {
  const total = omegaMeV.reduce((partial, omega, i) => {
    const [x, y] = [omega ** 2 - re[i] ** 2 + im[i] ** 2, -2 * re[i] * im[i]];
    const size = Math.hypot(x, y);
    const density = (re[i] * Math.sqrt((size + x) / 2) + im[i] * Math.sign(y) * Math.sqrt((size - x) / 2)) / size;
    return partial + (omega * density) / (omega ** 2 + frequencyMeV ** 2);
  }, 0);
  return (2 / Math.PI) * omegaMeV[0] * total;
}
