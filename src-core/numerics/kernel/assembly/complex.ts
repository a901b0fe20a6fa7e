// A complex number as one vector: the real part in lane 0, the imaginary part in lane 1.

export function complex(re: f64, im: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(re), 1, im);
}

export function realPart(z: v128): f64 {
  return f64x2.extract_lane(z, 0);
}

export function imaginaryPart(z: v128): f64 {
  return f64x2.extract_lane(z, 1);
}

export function swapped(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 1, 0);
}

export function conjugate(z: v128): v128 {
  return v128.xor(z, i64x2(0, i64.MIN_VALUE));
}

export function timesI(z: v128): v128 {
  return swapped(conjugate(z));
}

export function scaled(z: v128, factor: f64): v128 {
  return f64x2.mul(z, f64x2.splat(factor));
}

export function times(a: v128, b: v128): v128 {
  return f64x2.add(scaled(b, realPart(a)), scaled(timesI(b), imaginaryPart(a)));
}

/** Re(a · conj(b)) */
export function realDot(a: v128, b: v128): f64 {
  const parts = f64x2.mul(a, b);
  return realPart(parts) + imaginaryPart(parts);
}

/** The address of element (row, column). */
export function element(matrix: usize, columns: i32, row: i32, column: i32): usize {
  return matrix + ((<usize>(row * columns + column)) << 4);
}

export function matrixBytes(rows: i32, columns: i32): usize {
  return (<usize>(rows * columns)) << 4;
}
