// The inner loops of a matrix product. A panel holds four rows of A, or four columns of B, interleaved along the sum.
// Addresses and steps are in bytes.

/** Copies `lines` ≤ 4 lines of `depth` values into a panel, and pads it with zeros. */
export function pack(panel: usize, source: usize, lineStep: usize, depthStep: usize, lines: i32, depth: i32): void {
  const end = panel + <usize>depth * 32;
  if (lines < 4) {
    for (; panel < end; panel += 32, source += depthStep) {
      store<f64>(panel, load<f64>(source));
      store<f64>(panel, lines > 1 ? load<f64>(source + lineStep) : 0, 8);
      store<f64>(panel, lines > 2 ? load<f64>(source + 2 * lineStep) : 0, 16);
      store<f64>(panel, 0, 24);
    }
  } else if (lineStep === 8) {
    for (; panel < end; panel += 32, source += depthStep) {
      v128.store(panel, v128.load(source));
      v128.store(panel, v128.load(source, 16), 16);
    }
  } else {
    for (; panel < end; panel += 32, source += depthStep) {
      store<f64>(panel, load<f64>(source));
      store<f64>(panel, load<f64>(source + lineStep), 8);
      store<f64>(panel, load<f64>(source + 2 * lineStep), 16);
      store<f64>(panel, load<f64>(source + 3 * lineStep), 24);
    }
  }
}

function addRow(c: usize, left: v128, right: v128, scale: v128, columns: i32): void {
  left = f64x2.mul(left, scale);
  right = f64x2.mul(right, scale);
  if (columns > 1) v128.store(c, f64x2.add(v128.load(c), left));
  if (columns > 3) v128.store(c, f64x2.add(v128.load(c, 16), right), 16);
  else if (columns === 3) store<f64>(c, load<f64>(c, 16) + f64x2.extract_lane(right, 0), 16);
  else if (columns === 1) store<f64>(c, load<f64>(c) + f64x2.extract_lane(left, 0));
}

/** Adds `scale` times the product of one panel of A and the panels of B to up to four rows of C, 4×4 at a time. */
export function addPanelProducts(
  c: usize,
  rowStep: usize,
  panelA: usize,
  b: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  scale: f64,
): void {
  const endA = panelA + <usize>depth * 32;
  for (; columns > 0; columns -= 4, c += 32) {
    // prettier-ignore
    let left0 = f64x2.splat(0), left1 = left0, left2 = left0, left3 = left0,
      right0 = left0, right1 = left0, right2 = left0, right3 = left0;
    let a = panelA;
    do {
      const left = v128.load(b);
      const right = v128.load(b, 16);
      let factor = v128.load64_splat(a);
      left0 = f64x2.add(left0, f64x2.mul(factor, left));
      right0 = f64x2.add(right0, f64x2.mul(factor, right));
      factor = v128.load64_splat(a, 8);
      left1 = f64x2.add(left1, f64x2.mul(factor, left));
      right1 = f64x2.add(right1, f64x2.mul(factor, right));
      factor = v128.load64_splat(a, 16);
      left2 = f64x2.add(left2, f64x2.mul(factor, left));
      right2 = f64x2.add(right2, f64x2.mul(factor, right));
      factor = v128.load64_splat(a, 24);
      left3 = f64x2.add(left3, f64x2.mul(factor, left));
      right3 = f64x2.add(right3, f64x2.mul(factor, right));
      a += 32;
      b += 32;
    } while (a < endA);
    const scales = f64x2.splat(scale);
    inline.always(addRow(c, left0, right0, scales, columns));
    if (rows > 1) inline.always(addRow(c + rowStep, left1, right1, scales, columns));
    if (rows > 2) inline.always(addRow(c + 2 * rowStep, left2, right2, scales, columns));
    if (rows > 3) inline.always(addRow(c + 3 * rowStep, left3, right3, scales, columns));
  }
}
