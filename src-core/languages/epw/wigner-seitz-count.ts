import type { Vector3 } from "../../crystal/lattice.js";

const tieAlat2 = 1e-6;
const images = [-2, -1, 0, 1, 2];

/** Every keystroke asks for the same few counts. */
const recentCounts = new Map<string, number>();
const maxRecent = 16;

/** The number of lattice vectors in the Wigner-Seitz cell of the mesh's supercell, each tie on its surface counted. */
export function wignerSeitzCount(latticeAlat: readonly Vector3[], mesh: readonly number[]): number {
  const key = `${latticeAlat.join()} ${mesh.join()}`;
  const count = recentCounts.get(key) ?? countVectors(latticeAlat, mesh);
  if (recentCounts.size >= maxRecent) recentCounts.clear();
  recentCounts.set(key, count);
  return count;
}

function countVectors([a, b, c]: readonly Vector3[], mesh: readonly number[]): number {
  const centred = mesh.map((size) => Array.from({ length: size }, (_, index) => index - (size >> 1)));
  const lengths2 = new Float64Array(images.length ** 3);
  let count = 0;
  for (const n1 of centred[0]) {
    for (const n2 of centred[1]) {
      for (const n3 of centred[2]) {
        let image = 0;
        let shortest2 = Infinity;
        for (const m1 of images) {
          for (const m2 of images) {
            for (const m3 of images) {
              const i = n1 + m1 * mesh[0];
              const j = n2 + m2 * mesh[1];
              const k = n3 + m3 * mesh[2];
              const x = i * a[0] + j * b[0] + k * c[0];
              const y = i * a[1] + j * b[1] + k * c[1];
              const z = i * a[2] + j * b[2] + k * c[2];
              shortest2 = Math.min(shortest2, (lengths2[image++] = x * x + y * y + z * z));
            }
          }
        }
        for (const length2 of lengths2) if (length2 < shortest2 + tieAlat2) count++;
      }
    }
  }
  return count;
}
