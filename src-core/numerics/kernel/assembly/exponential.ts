/** Without the library's tables, which would lie in the control page. 0 below −700. */
export function exponential(x: f64): f64 {
  if (x < -700) return 0;
  const twos = nearest(min(x, 709) * Math.LOG2E);
  const r = x - twos * 0.6931471803691238 - twos * 1.9082149292705877e-10;
  const r2 = r * r;
  // The (6, 6) Padé approximant, on |r| ≤ ½ ln 2.
  const even = 665280 + r2 * (75600 + r2 * (840 + r2));
  const odd = r * (332640 + r2 * (10080 + r2 * 42));
  return ((even + odd) / (even - odd)) * reinterpret<f64>((<i64>twos + 1023) << 52);
}
