// Sizes of text and space, in pixels.
import { plainText } from "../figure.js";

export const fontSize = { title: 16, numbers: 15, note: 12, notice: 13, axis: 15, tick: 13, legend: 13 };
export const margin = 14;

/** A generous estimate, as no font can be measured where an SVG is written. */
export function textWidth(text: string, size: number): number {
  return plainText(text).length * size * 0.56;
}
