import fc from "fast-check";
import { expect, test } from "vitest";
import { nearestAtom } from "../../../src-core/crystal/centres.js";
import { add, dot, supercell, toCartesian, toFractional } from "../../../src-core/crystal/lattice.js";
import { irreducibleMesh, meshIndex, meshOfPoints, meshPoints } from "../../../src-core/crystal/meshes.js";
import { findSymmetry, reciprocalRotation } from "../../../src-core/crystal/symmetry.js";

const crystal = (cellAng, ...sites) => ({
  cellAng,
  atoms: sites.map(([label, ...x]) => ({ label, positionAng: toCartesian(cellAng, x) })),
});
const fcc = [
  [-2.7, 0, 2.7],
  [0, 2.7, 2.7],
  [-2.7, 2.7, 0],
];
const hexagonal = [
  [3.1, 0, 0],
  [-1.55, 1.55 * Math.sqrt(3), 0],
  [0, 0, 3.5],
];
const silicon = crystal(fcc, ["Si", 0.1, 0.1, 0.1], ["Si", -0.15, 0.85, -0.15]);
const siliconCarbide = crystal(fcc, ["Si", 0, 0, 0], ["C", -0.25, 0.75, -0.25]);
const diboride = crystal(hexagonal, ["Mg", 0, 0, 0], ["B", 0.3333, 0.6667, 0.5], ["B", 0.6667, 0.3333, 0.5]);
const times = (rows, x) => rows.map((row) => dot(row, x));

test.each([
  ["Fd-3m", 227, "cF", 48, silicon],
  ["F-43m", 216, "cF", 24, siliconCarbide],
  ["P6/mmm", 191, "hP", 24, diboride],
  ["Fm-3m", 225, "cF", 48, crystal(fcc)],
])("%s is found, and each operation takes atoms to their like", (symbol, number, bravais, order, given) => {
  const found = findSymmetry(given);
  expect(found).toMatchObject({ symbol, number, bravais, primitiveCount: 1, operations: { length: order } });
  for (const { rotation, translation } of found.operations) {
    for (const { label, positionAng } of given.atoms) {
      const image = add(times(rotation, toFractional(given.cellAng, positionAng)), translation);
      const landed = nearestAtom(given, toCartesian(given.cellAng, image));
      expect([landed.label, landed.distanceAng < 1e-3]).toEqual([label, true]);
    }
  }
});

test("a supercell is told from its primitive cell", () => {
  const doubled = crystal(supercell(hexagonal, [1, 1, 2]), ["Mg", 0, 0, 0], ["Mg", 0, 0, 0.5]);
  expect(findSymmetry(doubled)).toMatchObject({ number: 191, primitiveCount: 2, orbits: [0, 0] });
});

test("two atoms at one place are refused", () => {
  expect(() => findSymmetry(crystal(fcc, ["Si", 0, 0, 0], ["Si", 1, 0, 0]))).toThrow(/Two atoms may lie at one place/);
});

// The counts that pw.x prints.
test.each([
  [8, silicon, [4, 4, 4], [0, 0, 0]],
  [10, silicon, [4, 4, 4], [0.5, 0.5, 0.5]],
  [29, siliconCarbide, [8, 8, 8], [0, 0, 0]],
  [28, diboride, [6, 6, 6], [0, 0, 0]],
])("a mesh has %i irreducible points", (count, given, size, shift) => {
  const mesh = { size, shift };
  const rotations = findSymmetry(given).operations.map(({ rotation }) => reciprocalRotation(rotation));
  const reduced = irreducibleMesh(mesh, rotations);
  expect(reduced.representatives).toHaveLength(count);
  expect(reduced.weights.reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 12);
  const points = meshPoints(mesh);
  const reached = points.map((_, at) => {
    const image = times(rotations[reduced.rotations[at]], points[reduced.representatives[reduced.stars[at]]]);
    return meshIndex(
      mesh,
      image.map((value) => (reduced.isReversed[at] ? -value : value)),
    );
  });
  expect(reached).toEqual([...points.keys()]);
});

test("a mesh is recognised from its points, reordered, moved by periods and rounded", () => {
  const triple = (each) => fc.tuple(each, each, each);
  fc.assert(
    fc.property(triple(fc.integer({ min: 1, max: 6 })), triple(fc.constantFrom(0, 0.5)), (size, shift) => {
      const listed = meshPoints({ size, shift }).toReversed();
      const written = listed.flat().map((value, at) => Number((value + (at % 5) - 2).toFixed(4)));
      expect(meshOfPoints(written)).toEqual({ size, shift, places: Int32Array.from(listed.keys()).reverse() });
    }),
    { numRuns: 50 },
  );
});

test("a list with a gap, a repeat or uneven steps is no mesh", () => {
  const points = meshPoints({ size: [2, 2, 2] });
  expect(meshOfPoints(points.slice(1).flat())).toBeUndefined();
  expect(meshOfPoints([points[1], ...points.slice(1)].flat())).toBeUndefined();
  expect(meshOfPoints([0, 0, 0, 0.3, 0, 0])).toBeUndefined();
});
