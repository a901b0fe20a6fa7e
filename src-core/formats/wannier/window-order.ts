// In `chk` and `_u_dis.mat`, the rows of a disentanglement matrix are the bands of the outer window, then zeros.
// So row m is band m only when the window starts at the first band and has no holes.
import { matrixAt, stackOf, submatrix, type MatrixStack } from "../../numerics/matrix-stack.js";

export function windowSizes(inWindow: Uint8Array, bandCount: number): Int32Array {
  const sizes = new Int32Array(inWindow.length / bandCount);
  inWindow.forEach((flag, state) => (sizes[Math.floor(state / bandCount)] += flag));
  return sizes;
}

function bandsOfRows(inWindow: Uint8Array, bandCount: number, k: number): number[] {
  const bands = Array.from({ length: bandCount }, (_, band) => band);
  return bands.sort((a, b) => inWindow[k * bandCount + b] - inWindow[k * bandCount + a]);
}

/** From rows that are bands to the files' order. */
export function inWindowOrder(stack: MatrixStack, inWindow: Uint8Array): MatrixStack {
  return stackOf(stack.count, (k) => submatrix(matrixAt(stack, k), bandsOfRows(inWindow, stack.rows, k)));
}

/** From the files' order to rows that are bands. */
export function inBandOrder(stack: MatrixStack, inWindow: Uint8Array): MatrixStack {
  return stackOf(stack.count, (k) => {
    const rows = new Int32Array(stack.rows);
    bandsOfRows(inWindow, stack.rows, k).forEach((band, row) => (rows[band] = row));
    return submatrix(matrixAt(stack, k), rows);
  });
}
