import fc from "fast-check";
import { expect, test } from "vitest";
import { nearestAtoms, wrapIntoCell } from "../../../src-core/crystal/centres.js";
import {
  add,
  integerBox,
  mapLattice,
  norm,
  scale,
  toCartesian,
  toFractional,
} from "../../../src-core/crystal/lattice.js";
import { NearestImages, wignerSeitzVectors } from "../../../src-core/crystal/wigner-seitz.js";

const cubic = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const fcc = [
  [-1, 0, 1],
  [0, 1, 1],
  [-1, 1, 0],
];
const hexagonal = [
  [1, 0, 0],
  [-0.5, Math.sqrt(0.75), 0],
  [0, 0, 9],
];
const triclinic = [
  [1, 0.1, 0.2],
  [0.4, 1.3, -0.1],
  [-0.3, 0.5, 0.9],
];
const triple = (each) => fc.tuple(each, each, each);

test("the nearest images are those of a search through every cell, ties included", () => {
  const twelfths = fc.integer({ min: -18, max: 18 }).map((value) => value / 12);
  const box = integerBox([-4, -4, -4], [4, 4, 4]);
  fc.assert(
    fc.property(fc.constantFrom(cubic, fcc, hexagonal, triclinic), triple(twelfths), (cell, fractional) => {
      const images = new NearestImages(cell, { length: 1e-6 });
      const count = images.find(...toCartesian(cell, fractional));
      const distances = box.map((shift) => norm(toCartesian(cell, add(fractional, shift))));
      const least = Math.min(...distances);
      expect([...images.shifts.subarray(0, 3 * count)]).toEqual(
        box.filter((_, at) => distances[at] < least + 1e-6).flat(),
      );
    }),
    { numRuns: 80 },
  );
});

test("the vectors do not depend on how skewed the cell is written", () => {
  const skewed = mapLattice(
    [
      [1, 0, 0],
      [17, 1, 0],
      [-40, 23, 1],
    ],
    (row) => toCartesian(fcc, row),
  );
  const lengths = (cell) => {
    const { vectors, degeneracies } = wignerSeitzVectors(cell, [4, 4, 4], { squared: 1e-8 })();
    expect(degeneracies.reduce((sum, count) => sum + 1 / count, 0)).toBeCloseTo(64, 10);
    return [...degeneracies]
      .map((count, at) => `${toCartesian(cell, vectors.subarray(3 * at)).map((x) => x + 0)} ${count}`)
      .sort();
  };
  expect(lengths(fcc)).toHaveLength(93);
  expect(lengths(skewed)).toEqual(lengths(fcc));
});

test("an offset moves the cell", () => {
  const around = wignerSeitzVectors(cubic, [2, 1, 1], { squared: 1e-8 });
  expect([...around().degeneracies]).toEqual([2, 1, 2]);
  expect([...around([0.2, 0, 0]).vectors]).toEqual([-1, 0, 0, 0, 0, 0]);
});

test("an atom of diamond has 4 neighbours at √3/4 a and 12 at a/√2", () => {
  const cellAng = mapLattice(fcc, (row) => scale(row, 2.715));
  const atoms = [0, 0.25].map((x) => ({ label: "Si", positionAng: toCartesian(cellAng, [-x, 3 * x, -x]) }));
  const found = nearestAtoms({ cellAng, atoms }, toCartesian(cellAng, [30, -7, 2]), 17);
  expect(found[0].cell).toEqual([30, -7, 2]);
  const expected = [0, ...Array(4).fill(Math.sqrt(3) / 4), ...Array(12).fill(Math.SQRT1_2)];
  found.forEach(({ distanceAng }, at) => expect(distanceAng / 5.43).toBeCloseTo(expected[at], 10));
});

test("wrapping moves a point by a lattice vector into the home cell", () => {
  const wrapped = toFractional(triclinic, wrapIntoCell(triclinic, toCartesian(triclinic, [-2.25, 7.5, -1e-13])));
  [0.75, 0.5, 0].forEach((value, axis) => expect(wrapped[axis]).toBeCloseTo(value, 10));
});
