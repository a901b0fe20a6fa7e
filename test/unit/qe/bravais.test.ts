import { expect, test } from "vitest";
import { bravaisLattice, bravaisLattices, celldmFromEdges, unusableCelldm } from "../../../src-core/crystal/bravais.js";
import { dot, signedVolume } from "../../../src-core/crystal/lattice.js";

const [b, c, cos4, cos5, cos6] = [1.3, 1.7, 0.2, -0.15, 0.1];
const celldm = [2, b, c, cos4, cos5, cos6];
const angleFactor = (x, y, z) => Math.sqrt(1 - x * x - y * y - z * z + 2 * x * y * z);
const cosine = (u, v) => dot(u, v) / Math.sqrt(dot(u, u) * dot(v, v));

test("each primitive cell has the volume of its conventional cell over its number of lattice points", () => {
  const [trigonal, aboutC, aboutB] = [angleFactor(cos4, cos4, cos4), angleFactor(cos4, 0, 0), angleFactor(cos5, 0, 0)];
  const volumes = {
    ...{
      1: 1,
      2: 1 / 4,
      3: 1 / 2,
      "-3": 1 / 2,
      4: (c * Math.sqrt(3)) / 2,
      5: trigonal,
      "-5": trigonal,
      6: c,
      7: c / 2,
    },
    ...{ 8: b * c, 9: (b * c) / 2, "-9": (b * c) / 2, 91: (b * c) / 2, 10: (b * c) / 4, 11: (b * c) / 2 },
    ...{ 12: b * c * aboutC, "-12": b * c * aboutB, 13: (b * c * aboutC) / 2, "-13": (b * c * aboutB) / 2 },
    14: b * c * angleFactor(cos4, cos5, cos6),
  };
  expect(bravaisLattices.size).toBe(Object.keys(volumes).length);
  for (const [ibrav, volume] of Object.entries(volumes)) {
    expect(Math.abs(signedVolume(bravaisLattice(Number(ibrav), celldm))), ibrav).toBeCloseTo(8 * volume, 12);
  }
});

test("edges and cosines come back from a triclinic cell", () => {
  const [u, v, w] = bravaisLattice(14, celldmFromEdges(14, { a: 2, b: 3, c: 4, cosAB: 0.1, cosAC: 0.2, cosBC: 0.3 }));
  const found = [Math.hypot(...u), Math.hypot(...v), Math.hypot(...w), cosine(u, v), cosine(u, w), cosine(v, w)];
  expect(found).toEqual([2, 3, 4, 0.1, 0.2, 0.3].map((value) => expect.closeTo(value, 12)));
});

test("parameters that give no cell are named", () => {
  expect(unusableCelldm(8, [1, 0, -1, 0, 0, 0])).toEqual([2, 3]);
  expect(unusableCelldm(5, [1, 0, 0, -0.5, 0, 0])).toEqual([4]);
  expect(unusableCelldm(14, [1, 1, 1, 0.9, -0.9, 0.9])).toEqual([4, 5, 6]);
  expect(bravaisLattice(15, celldm)).toBeUndefined();
});
