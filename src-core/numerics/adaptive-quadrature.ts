import { legendreValues, type GaussRule } from "./legendre.js";
import { dot } from "./vector.js";

/** An interval on which a function is close to the polynomial through its `values` at the rule's nodes. */
export interface Piece {
  readonly start: number;
  readonly end: number;
  readonly values: Float64Array;
  /** Estimates of ∫|f − polynomial| and ∫|f|. */
  readonly error: number;
  readonly magnitude: number;
}

const MAX_PIECES = 20_000;

/**
 * Halves the intervals between `edges` until the estimated ∫|f − polynomials| is below `tolerance` · ∫|f|, or no more
 * can be done. It returns that ratio too. The function is never called at an edge.
 */
export function resolveFunction(
  f: (x: number) => number,
  edges: readonly number[],
  rule: GaussRule,
  tolerance: number,
): { pieces: Piece[]; relativeError: number } {
  let pieces = edges.slice(1).map((end, index) => pieceOf(f, edges[index], end, rule));
  for (;;) {
    const error = pieces.reduce((total, piece) => total + piece.error, 0);
    const magnitude = pieces.reduce((total, piece) => total + piece.magnitude, 0);
    const share = (tolerance * magnitude) / pieces.length;
    const needsHalving = (piece: Piece): boolean =>
      piece.error > share && piece.end - piece.start > smallestWidth(piece.start, piece.end);
    if (error <= tolerance * magnitude || pieces.length > MAX_PIECES || !pieces.some(needsHalving)) {
      return { pieces, relativeError: error && error / magnitude };
    }
    pieces = pieces.flatMap((piece) => {
      const middle = (piece.start + piece.end) / 2;
      return needsHalving(piece) ? [pieceOf(f, piece.start, middle, rule), pieceOf(f, middle, piece.end, rule)] : piece;
    });
  }
}

/** Below this the outer nodes would round to the ends. */
function smallestWidth(start: number, end: number): number {
  return Math.max(1e-100, 2000 * Number.EPSILON * Math.max(Math.abs(start), Math.abs(end)));
}

function pieceOf(f: (x: number) => number, start: number, end: number, rule: GaussRule): Piece {
  const width = end - start;
  const values = rule.nodes.map((node) => f(start + (width * (1 + node)) / 2));
  const series = rule.coefficients(values);
  const magnitude = (width / 2) * dot(rule.weights, values.map(Math.abs));
  let error = (width * (Math.abs(series[rule.order - 1]) + Math.abs(series[rule.order - 2]))) / 4;
  // A step between an end and the outer node shows only in a sample closer to that end.
  const gap = (width * (1 + rule.nodes[0])) / 2;
  const inset = Math.max(1e-14 * width, 2 * Number.EPSILON * Math.max(Math.abs(start), Math.abs(end)));
  for (const x of inset < gap ? [start + inset, end - inset] : []) {
    const polynomial = dot(series, legendreValues((2 * (x - start)) / width - 1, new Float64Array(rule.order)));
    error += gap * Math.abs(f(x) - polynomial);
  }
  return { start, end, values, error, magnitude };
}
