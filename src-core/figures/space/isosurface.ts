// The surface on which a grid's values equal a level, by surface nets (Gibson, MICCAI 1998): a vertex in each cell that
// the surface crosses, and a quadrilateral around each crossed edge.
import { brillouinZone, clipPolygon } from "../../crystal/brillouin-zone.js";
import { cross, dot, norm, reciprocal, scale, subtract, toCartesian, type Vector3 } from "../../crystal/lattice.js";
import type { Grid } from "../../crystal/structure.js";

/** Position, unit normal and shade. */
export const vertexLength = 7;

/** Three vertices for each triangle, anticlockwise about their normals. */
export type Triangles = Float32Array;

export interface SurfaceOptions {
  /** At fractions of the span. */
  readonly shadeAt?: (fractions: Vector3) => number;
  /** A periodic surface is repeated and cut to fill the Wigner-Seitz cell of its span. */
  readonly fillsZone?: boolean;
}

type Vertex = readonly number[];

/** The trilinear function with these corner values, of which bit a stands for axis a. */
function trilinear(corners: Float64Array, [x, y, z]: readonly number[], stride = 1, offset = 0): number {
  const at = (corner: number): number => corners[corner * stride + offset];
  const alongX = (corner: number): number => at(corner) + x * (at(corner + 1) - at(corner));
  const alongY = (corner: number): number => alongX(corner) + y * (alongX(corner + 2) - alongX(corner));
  return alongY(0) + z * (alongY(4) - alongY(0));
}

/** The mean of the edges' crossings, moved onto the surface by a step of Newton's method. */
function placeInCell(corners: Float64Array): number[] {
  const place = [0, 0, 0];
  let crossings = 0;
  for (let corner = 0; corner < 8; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      const [from, to] = [corners[corner], corners[corner | (1 << axis)]];
      if (from > 0 === to > 0) continue;
      crossings++;
      for (let own = 0; own < 3; own++) place[own] += own === axis ? from / (from - to) : (corner >> own) & 1;
    }
  }
  const mean = place.map((total) => total / crossings);
  const slope = mean.map((_, axis) => trilinear(corners, mean.with(axis, 1)) - trilinear(corners, mean.with(axis, 0)));
  const step = trilinear(corners, mean) / (slope[0] ** 2 + slope[1] ** 2 + slope[2] ** 2) || 0;
  return mean.map((value, axis) => Math.max(0, Math.min(1, value - step * slope[axis] || 0)));
}

function quadrilaterals(grid: Grid, level: number, shadeAt: SurfaceOptions["shadeAt"]): Vertex[][] {
  const { size, values, isPeriodic, span, origin } = grid;
  const [na, nb, nc] = size;
  const [ta, tb, tc] = size.map((count) =>
    Int32Array.from({ length: count + 4 }, (_, i) =>
      isPeriodic ? (i - 2 + 2 * count) % count : Math.max(0, Math.min(count - 1, i - 2)),
    ),
  );
  const at = (i: number, j: number, k: number): number => values[(ta[i + 2] * nb + tb[j + 2]) * nc + tc[k + 2]] - level;
  const dual = reciprocal(span);
  const vertices = new Map<number, Vertex | undefined>();
  const corners = new Float64Array(8);
  const slopes = new Float64Array(24);

  function vertexOf(i: number, j: number, k: number): Vertex | undefined {
    if (!isPeriodic && (Math.min(i, j, k) < 0 || i > na - 2 || j > nb - 2 || k > nc - 2)) return undefined;
    for (let corner = 0; corner < 8; corner++) {
      const [a, b, c] = [i + (corner & 1), j + ((corner >> 1) & 1), k + (corner >> 2)];
      corners[corner] = at(a, b, c);
      slopes[3 * corner] = na * (at(a + 1, b, c) - at(a - 1, b, c));
      slopes[3 * corner + 1] = nb * (at(a, b + 1, c) - at(a, b - 1, c));
      slopes[3 * corner + 2] = nc * (at(a, b, c + 1) - at(a, b, c - 1));
    }
    if (!corners.every(Number.isFinite)) return undefined;
    const place = placeInCell(corners);
    const fractions: Vector3 = [(i + place[0]) / na, (j + place[1]) / nb, (k + place[2]) / nc];
    const [sa, sb, sc] = [0, 1, 2].map((axis) => trilinear(slopes, place, 3, axis));
    const [x, y, z] = toCartesian(span, fractions);
    const [nx, ny, nz] = toCartesian(dual, [sa, sb, sc]);
    const length = Math.hypot(nx, ny, nz);
    const normal = length > 0 ? [nx / length, ny / length, nz / length] : [0, 0, 1];
    return [origin[0] + x, origin[1] + y, origin[2] + z, ...normal, shadeAt?.(fractions) ?? NaN];
  }

  const found: Vertex[][] = [];
  function around(...cells: Vector3[]): void {
    const own = cells.map(([i, j, k]) => {
      const key = ((i + 1) * (nb + 1) + j + 1) * (nc + 1) + k + 1;
      if (!vertices.has(key)) vertices.set(key, vertexOf(i, j, k));
      return vertices.get(key);
    });
    if (own.every((vertex) => vertex !== undefined)) found.push(own);
  }
  for (let i = 0; i < na; i++) {
    for (let j = 0; j < nb; j++) {
      for (let k = 0; k < nc; k++) {
        const isAbove = at(i, j, k) > 0;
        if (isAbove !== at(i + 1, j, k) > 0) around([i, j, k], [i, j - 1, k], [i, j - 1, k - 1], [i, j, k - 1]);
        if (isAbove !== at(i, j + 1, k) > 0) around([i, j, k], [i - 1, j, k], [i - 1, j, k - 1], [i, j, k - 1]);
        if (isAbove !== at(i, j, k + 1) > 0) around([i, j, k], [i - 1, j, k], [i - 1, j - 1, k], [i, j - 1, k]);
      }
    }
  }
  return found;
}

/** Each polygon goes to its image in the zone. One that a face cuts has a second part at the opposite face, and so on. */
function foldedIntoZone(polygons: readonly Vertex[][], { span }: Grid): (readonly Vertex[])[] {
  const feet = brillouinZone(span).map(({ foot }) => foot);
  const limits = feet.map((foot) => dot(foot, foot));
  const isBeyond = (point: Vertex, face: number, slack = 0): boolean =>
    point[0] * feet[face][0] + point[1] * feet[face][1] + point[2] * feet[face][2] > (1 + slack) * limits[face];
  const across = (point: Vertex, face: number): Vector3 => subtract(point as Vector3, scale(feet[face], 2));
  const pieces: (readonly Vertex[])[] = [];
  for (const polygon of polygons) {
    const [first] = polygon;
    let place = first;
    for (let face = 0; face < feet.length; face++)
      if (isBeyond(place, face, 1e-9)) [place, face] = [across(place, face), -1];
    const places = [place];
    for (const [x, y, z] of places) {
      const moved = polygon.map((own) => [
        own[0] + x - first[0],
        own[1] + y - first[1],
        own[2] + z - first[2],
        own[3],
        own[4],
        own[5],
        own[6],
      ]);
      let piece: readonly Vertex[] = moved;
      const crossed: number[] = [];
      for (let face = 0; face < feet.length; face++)
        if (moved.some((vertex) => isBeyond(vertex, face))) crossed.push(face);
      for (const face of crossed) piece = clipPolygon(piece, feet[face]);
      pieces.push(piece);
      for (const face of piece.length > 0 || places.length === 1 ? crossed : []) {
        const next = across([x, y, z], face);
        if (places.every((other) => norm(subtract(next, other as Vector3)) ** 2 > 1e-6 * limits[face]))
          places.push(next);
      }
    }
  }
  return pieces;
}

function windsAboutNormal(a: Vertex, b: Vertex, c: Vertex): boolean {
  const side = (to: Vertex): Vector3 => [to[0] - a[0], to[1] - a[1], to[2] - a[2]];
  return dot(cross(side(b), side(c)), [a[3] + b[3] + c[3], a[4] + b[4] + c[4], a[5] + b[5] + c[5]]) >= 0;
}

export function isosurface(grid: Grid, level: number, { shadeAt, fillsZone }: SurfaceOptions = {}): Triangles {
  const whole = quadrilaterals(grid, level, shadeAt);
  const polygons = fillsZone ? foldedIntoZone(whole, grid) : whole;
  const count = polygons.reduce((total, { length }) => total + Math.max(0, length - 2), 0);
  const triangles = new Float32Array(3 * vertexLength * count);
  let end = 0;
  for (const polygon of polygons) {
    for (let third = 2; third < polygon.length; third++) {
      const [a, b, c] = [polygon[0], polygon[third - 1], polygon[third]];
      for (const vertex of windsAboutNormal(a, b, c) ? [a, b, c] : [a, c, b])
        triangles.set(vertex, vertexLength * end++);
    }
  }
  return triangles;
}
