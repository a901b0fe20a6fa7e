/** B₂ₖ/2k for k = 1…7, in ψ(z) ~ ln z − 1/2z − Σ B₂ₖ/(2k z²ᵏ). */
const asymptoticTerms = [1 / 12, -1 / 120, 1 / 252, -1 / 240, 1 / 132, -691 / 32760, 1 / 12];

/** Re ψ(x + iy) for x > 0, to about 1e-15. */
export function realDigamma(x: number, y: number): number {
  let result = 0;
  let re = x;
  // ψ(z) = ψ(z + 1) − 1/z moves z out to where the series holds.
  for (; re * re + y * y < 100; re++) result -= re / (re * re + y * y);
  const squared = re * re + y * y;
  const inverseSquareRe = (re * re - y * y) / squared / squared;
  const inverseSquareIm = (-2 * re * y) / squared / squared;
  let seriesRe = 0;
  let seriesIm = 0;
  for (let k = asymptoticTerms.length - 1; k >= 0; k--) {
    const termRe = seriesRe + asymptoticTerms[k];
    seriesRe = termRe * inverseSquareRe - seriesIm * inverseSquareIm;
    seriesIm = termRe * inverseSquareIm + seriesIm * inverseSquareRe;
  }
  return result + Math.log(squared) / 2 - re / (2 * squared) - seriesRe;
}
