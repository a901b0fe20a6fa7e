// Draws solids with a depth buffer, for the command line, which has no WebGL.
import { dot, type Vector3 } from "../../crystal/lattice.js";
import type { Raster, Rgb } from "../chart/colours.js";
import type { Camera } from "./camera.js";
import { vertexLength } from "./isosurface.js";
import { lighting, type Solid } from "./solids.js";

class Canvas {
  readonly rgba: Uint8ClampedArray<ArrayBuffer>;
  private readonly depth: Float32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.rgba = new Uint8ClampedArray(4 * width * height);
    this.depth = new Float32Array(width * height).fill(-Infinity);
  }

  /** @param lit The cosine of the light's angle to the side that faces the reader. */
  set(x: number, y: number, z: number, [red, green, blue]: Rgb, lit: number): void {
    const pixel = y * this.width + x;
    if (!(z > this.depth[pixel])) return;
    this.depth[pixel] = z;
    const light = lighting.ambient + lighting.direct * Math.max(0, lit);
    this.rgba.set([light * red, light * green, light * blue, 255], 4 * pixel);
  }

  eachPixel(xs: readonly number[], ys: readonly number[], visit: (x: number, y: number) => void): void {
    const [right, bottom] = [Math.min(this.width - 1, Math.max(...xs)), Math.min(this.height - 1, Math.max(...ys))];
    for (let y = Math.max(0, Math.ceil(Math.min(...ys))); y <= bottom; y++)
      for (let x = Math.max(0, Math.ceil(Math.min(...xs))); x <= right; x++) visit(x, y);
  }

  ball([cx, cy, cz]: Vector3, radius: number, rgb: Rgb): void {
    this.eachPixel([cx - radius, cx + radius], [cy - radius, cy + radius], (x, y) => {
      const [right, up] = [(x - cx) / radius, (cy - y) / radius];
      const out = Math.sqrt(1 - right * right - up * up);
      this.set(x, y, cz + radius * out, rgb, dot([right, up, out], lighting.direction));
    });
  }

  /** As a row of balls. */
  rod(from: Vector3, to: Vector3, radius: number, endRadius: number, rgb: Rgb): void {
    const count = Math.min(
      4000,
      Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / Math.max(0.5, radius / 6)) + 4,
    );
    for (let step = 0; step <= count; step++) {
      const between = (a: number, b: number): number => a + ((b - a) * step) / count;
      const centre: Vector3 = [between(from[0], to[0]), between(from[1], to[1]), between(from[2], to[2])];
      this.ball(centre, Math.max(0.9, between(radius, endRadius)), rgb);
    }
  }

  triangle([a, b, c]: readonly Vector3[], normals: readonly Vector3[], colours: Uint8Array): void {
    const area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
    const lit = normals.map((normal) => (normal[2] < 0 ? -1 : 1) * dot(normal, lighting.direction));
    this.eachPixel([a[0], b[0], c[0]], [a[1], b[1], c[1]], (x, y) => {
      const ofB = ((x - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (y - a[1])) / area;
      const ofC = ((b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1])) / area;
      if (!(ofB >= -1e-4 && ofC >= -1e-4 && ofB + ofC <= 1 + 1e-4)) return;
      const mixed = (p: number, q: number, r: number): number => p + ofB * (q - p) + ofC * (r - p);
      const channel = (index: number): number => mixed(colours[index], colours[index + 3], colours[index + 6]);
      this.set(x, y, mixed(a[2], b[2], c[2]), [channel(0), channel(1), channel(2)], mixed(lit[0], lit[1], lit[2]));
    });
  }
}

export function rasterise(solids: readonly Solid[], camera: Camera): Raster {
  const canvas = new Canvas(camera.width, camera.height);
  for (const solid of solids) {
    if (solid.kind === "surface") {
      const { triangles, colours } = solid;
      for (let first = 0; first * vertexLength < triangles.length; first += 3) {
        const starts = [first, first + 1, first + 2].map((vertex) => vertex * vertexLength);
        const normals = starts.map((at): Vector3 => {
          const normal: Vector3 = [triangles[at + 3], triangles[at + 4], triangles[at + 5]];
          return [dot(normal, camera.frame[0]), dot(normal, camera.frame[1]), dot(normal, camera.frame[2])];
        });
        canvas.triangle(
          starts.map((at) => camera.project(triangles, at)),
          normals,
          colours.subarray(3 * first),
        );
      }
      continue;
    }
    const radius = solid.radius * camera.pixelsPerUnit;
    if (solid.kind === "balls") {
      for (let at = 0; at < solid.centres.length; at += 3)
        canvas.ball(camera.project(solid.centres, at), radius, solid.rgb);
      continue;
    }
    for (let at = 0; at < solid.ends.length; at += 6) {
      const [from, to] = [camera.project(solid.ends, at), camera.project(solid.ends, at + 3)];
      canvas.rod(from, to, radius, solid.kind === "cones" ? 0 : radius, solid.rgb);
    }
  }
  return canvas;
}
