import { expect, test } from "vitest";
import {
  listedPath,
  pathName,
  sampleSegments,
  segmentSteps,
  segmentsWithin,
  standardPath,
} from "../../../src-core/crystal/k-path.js";
import {
  dot,
  mapLattice,
  norm,
  reciprocal,
  subtract,
  supercell,
  toCartesian,
} from "../../../src-core/crystal/lattice.js";
import { reciprocalRotation } from "../../../src-core/crystal/symmetry.js";
import { NearestImages } from "../../../src-core/crystal/wigner-seitz.js";

const centrings = {
  P: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  F: [
    [0, 0.5, 0.5],
    [0.5, 0, 0.5],
    [0.5, 0.5, 0],
  ],
  I: [
    [1, 0, 0],
    [0, 1, 0],
    [0.5, 0.5, 0.5],
  ],
  C: [
    [1, 0, 0],
    [0.5, 0.5, 0],
    [0, 0, 1],
  ],
  A: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0.5, 0.5],
  ],
  R: [
    [1, 0, 0],
    [0, 1, 0],
    [2 / 3, 1 / 3, 1 / 3],
  ],
};
const box = (a, b = a, c = a, slant = 0) => [
  [a, 0, 0],
  [0, b, 0],
  [slant, 0, c],
];
const prism = (a, c) => [
  [a, 0, 0],
  [-a / 2, a * Math.sqrt(0.75), 0],
  [0, 0, c],
];

/** @param sites Fractional in the conventional cell, beside an atom at the origin. */
function crystal(centring, conventional, ...sites) {
  const atoms = [[0, 0, 0], ...sites].map((site, at) => ({
    label: at ? "B" : "A",
    positionAng: toCartesian(conventional, site),
  }));
  return { cellAng: mapLattice(centrings[centring], (row) => toCartesian(conventional, row)), atoms };
}

/** Turned, mirrored, and with other lattice vectors. */
function disguised({ cellAng, atoms }) {
  const turn = (vector) =>
    toCartesian(
      [
        [2 / 7, 3 / 7, 6 / 7],
        [3 / 7, -6 / 7, 2 / 7],
        [-6 / 7, -2 / 7, 3 / 7],
      ],
      vector,
    );
  return {
    cellAng: mapLattice(
      [
        [1, 2, 0],
        [0, 1, -1],
        [1, 1, 2],
      ],
      (row) => turn(toCartesian(cellAng, row)),
    ),
    atoms: atoms.map(({ label, positionAng }) => ({ label, positionAng: turn(positionAng) })),
  };
}

const pyritohedron = [1, -1].flatMap((s) =>
  [1, -1].flatMap((t) => [
    [0, 0.1 * s, 0.2 * t],
    [0.2 * t, 0, 0.1 * s],
    [0.1 * s, 0.2 * t, 0],
  ]),
);
const polar = (a, b, c) => crystal("A", box(a, b, c), [0, 0, 0.2]);

// The axes of these two groups cannot be exchanged.
const placed = (base, ...atoms) => ({
  ...base,
  atoms: atoms.map(([label, ...positionAng]) => ({ label, positionAng })),
});
const ima2 = placed(
  crystal("I", box(7, 4, 5)),
  ["A", 1.75, 0.4, 0],
  ["A", 5.25, -0.4, 0],
  ["B", 1.75, 1.4, 1.5],
  ["B", 5.25, -1.4, 1.5],
);
const cmcm = placed(crystal("C", box(6, 4, 5)), ["A", 0, 0.6, 1.25], ["A", 0, -0.6, -1.25]);

/**
 * For each point of the path but Γ: how many zones meet there (2 on a face, 3 on an edge, more at a corner), and the
 * order of its site symmetry in the Laue class.
 */
// prettier-ignore
const variants = {
  cP1: [crystal("P", box(6), ...pyritohedron), "X 2 8, M 4 8, R 8 24, X_1 2 8"],
  cP2: [crystal("P", box(4)), "X 2 16, M 4 16, R 8 48"],
  cF1: [crystal("F", box(9), ...pyritohedron), "X 2 8, U 3 2, K 3 2, L 2 6, W 4 4, W_2 4 4"],
  cF2: [crystal("F", box(4)), "X 2 16, U 3 4, K 3 4, L 2 12, W 4 8"],
  cI1: [crystal("I", box(4)), "H 6 48, N 2 8, P 4 24"],
  tP1: [crystal("P", box(4, 4, 5)), "X 2 8, M 4 16, Z 2 16, R 4 8, A 8 16"],
  tI1: [crystal("I", box(5, 5, 4)), "X 2 8, M 4 16, Z 5 8, Z_0 5 8, P 4 8, N 2 4"],
  tI2: [crystal("I", box(4, 4, 7)), "X 2 8, P 4 8, N 2 4, M 2 16, S 3 4, S_0 3 4, R 4 4, G_0 4 4"],
  oP1: [crystal("P", box(5, 3, 4)), "X 2 8, S 4 8, Y 2 8, Z 2 8, U 4 8, R 8 8, T 4 8"],
  oF1: [crystal("F", box(3, 6, 7)), "Y 2 8, T 4 8, Z 2 8, SIGMA_0 5 4, U_0 5 4, C_0 4 4, A_0 4 4, L 2 2"],
  oF2: [crystal("F", box(6, 7, 3), [0, 0, 0.3]), "T 2 8, Z 4 8, Y 2 8, LAMBDA_0 5 4, Q_0 5 4, G_0 4 4, H_0 4 4, L 2 2"],
  oF3: [crystal("F", box(6, 5, 7)), "Y 2 8, C_0 4 4, A_0 4 4, Z 2 8, B_0 4 4, D_0 4 4, T 2 8, G_0 4 4, H_0 4 4, L 2 2"],
  oI1: [crystal("I", box(6, 4, 5)), "X 2 8, F_2 3 4, SIGMA_0 3 4, Y_0 3 4, U_0 3 4, R 2 4, W 4 4, S 2 4, T 2 4"],
  oI2: [ima2, "X 2 8, U_2 3 4, Y_0 3 4, LAMBDA_0 3 4, G_2 3 4, R 2 4, W 4 4, S 2 4, T 2 4"],
  oI3: [crystal("I", box(4, 7, 5), [0, 0, 0.3]), "X 2 8, F_0 3 4, SIGMA_0 3 4, LAMBDA_0 3 4, G_0 3 4, R 2 4, W 4 4, S 2 4, T 2 4"],
  oC1: [crystal("C", box(6, 4, 5)), "Y 2 8, C_0 3 4, SIGMA_0 3 4, Z 2 8, A_0 6 4, E_0 6 4, T 4 8, S 2 4, R 4 4"],
  oC2: [cmcm, "Y 2 8, F_0 3 4, DELTA_0 3 4, Z 2 8, B_0 6 4, G_0 6 4, T 4 8, S 2 4, R 4 4"],
  oA1: [polar(5, 4, 6), "Y 2 8, C_0 3 4, SIGMA_0 3 4, Z 2 8, A_0 6 4, E_0 6 4, T 4 8, S 2 4, R 4 4"],
  oA2: [polar(5, 6, 4), "Y 2 8, F_0 3 4, DELTA_0 3 4, Z 2 8, B_0 6 4, G_0 6 4, T 4 8, S 2 4, R 4 4"],
  hP1: [crystal("P", prism(5, 4), [0.3, 0, 0.2], [0, 0.3, 0.2], [-0.3, -0.3, 0.2]), "M 2 4, K 3 6, A 2 12, L 4 4, H 6 6, H_2 6 6"],
  hP2: [crystal("P", prism(3, 4)), "M 2 8, K 3 12, A 2 24, L 4 8, H 6 12"],
  hR1: [crystal("R", prism(4, 12)), "T 2 12, H_2 4 2, H_0 4 2, L 2 4, S_0 3 2, S_2 3 2, F 2 4"],
  hR2: [crystal("R", prism(6, 5)), "L 2 4, T 6 12, P_0 4 6, P_2 4 6, F 2 4"],
  mP1: [crystal("P", box(4, 5, 6, -1)), "Z 2 4, D 4 4, B 2 4, A 2 4, E 4 4, C_2 4 4, Y_2 2 4"],
  mC1: [crystal("C", box(7, 4, 6, -1)), "C 3 2, C_2 3 2, Y_2 2 4, M_2 2 4, D 4 2, D_2 4 2, A 2 4, L_2 2 2, V_2 2 2"],
  mC2: [crystal("C", box(4, 7, 6, -1)), "Y 2 4, M 4 4, A 2 4, L_2 2 2, V_2 2 2"],
  mC3: [crystal("C", box(6, 6.5, 5, -1.5)), "A 2 4, I_2 4 2, I 4 2, M_2 2 4, Y 2 4, L_2 2 2, V_2 2 2"],
  aP2: [crystal("P", reciprocal([[1, 0, 0], [-0.2, 1.1, 0], [-0.3, -0.35, 1.3]])), "X 2 2, Y 2 2, Z 2 2, R 2 2, T 2 2, U 2 2, V 2 2"],
  aP3: [crystal("P", reciprocal([[1, 0, 0], [0.2, 1.1, 0], [0.3, 0.35, 1.3]])), "X 2 2, Y 2 2, Z 2 2, R_2 2 2, T_2 2 2, U_2 2 2, V_2 2 2"],
};

test.each(Object.keys(variants))(
  "%s: each point lies where it should on the zone, however the cell is written",
  (variant) => {
    const [given, expected] = variants[variant];
    const lengths = [given, disguised(given)].map(({ cellAng, atoms }) => {
      const { segments, symmetry, variant: found } = standardPath({ cellAng, atoms });
      expect(found).toBe(variant);
      const vectors = reciprocal(cellAng);
      const images = new NearestImages(vectors, { length: 1e-7 });
      const rotations = symmetry.operations.map(({ rotation }) => reciprocalRotation(rotation));
      const laue = new Map(
        [1, -1]
          .flatMap((sign) => rotations.map((rows) => rows.map((row) => row.map((x) => sign * x))))
          .map((rows) => [rows.join(), rows]),
      );
      const points = new Map(segments.flat().flatMap(({ label, point }) => (label === "G" ? [] : [[label, point]])));
      const described = [...points].map(([label, point]) => {
        const zones = images.find(...toCartesian(vectors, point));
        expect(images.distance).toBeCloseTo(norm(toCartesian(vectors, point)), 7);
        const keeps = (rows) =>
          rows.every((row, axis) => Math.abs(Math.sin(Math.PI * (dot(row, point) - point[axis]))) < 1e-7);
        return `${label} ${zones} ${[...laue.values()].filter(keeps).length}`;
      });
      expect(described.join(", ")).toBe(expected);
      return segments.map(([from, to]) => norm(toCartesian(vectors, subtract(to.point, from.point))).toFixed(7));
    });
    expect(lengths[1]).toEqual(lengths[0]);
  },
);

test("a cell in its usual form gets the usual coordinates, and a sheet the path in its plane", () => {
  const segments = segmentsWithin(standardPath(crystal("P", prism(2.46, 15))).segments, [6, 6, 1]);
  expect(pathName(segments)).toBe("G-M-K-G");
  expect(segments[1].map(({ point }) => point.map((x) => Math.round(6 * x)))).toEqual([
    [3, 0, 0],
    [2, 2, 0],
  ]);
});

test("a supercell gets the path of its primitive cell", () => {
  const doubled = {
    cellAng: supercell(box(4), [2, 1, 1]),
    atoms: [0, 4].map((x) => ({ label: "A", positionAng: [x, 0, 0] })),
  };
  const { variant, segments } = standardPath(doubled);
  expect(variant).toBe("cP2");
  expect(segments[3][1]).toEqual({ label: "R", point: [1, 0.5, 0.5] });
});

test("without time reversal only a crystal that lacks inversion gets the opposite path", () => {
  const name = (...sites) =>
    pathName(standardPath(crystal("F", box(5), ...sites), { hasTimeReversal: false }).segments);
  expect(name()).toBe("G-X-U|K-G-L-W-X");
  expect(name([0.25, 0.25, 0.25])).toBe("G-X-U|K-G-L-W-X|G-X'-U'|K'-G-L'-W'-X'");
});

test("a path that is listed point by point has the lengths and jumps of its segments", () => {
  const { cellAng } = crystal("F", box(5));
  const { segments } = standardPath({ cellAng, atoms: [] });
  const sampled = sampleSegments(cellAng, segments, segmentSteps(cellAng, segments, 8));
  const listed = listedPath(cellAng, sampled.points, segments.flat());
  expect(listed.labels).toEqual(sampled.labels);
  // In units of 2π/a: ΓX, XU, KΓ, ΓL, LW and WX.
  const length = 1 + Math.sqrt(1 / 8) + Math.sqrt(9 / 8) + Math.sqrt(3 / 4) + Math.sqrt(1 / 2) + 1 / 2;
  for (const { distancesInvAng } of [sampled, listed])
    expect(distancesInvAng.at(-1)).toBeCloseTo((length * 2 * Math.PI) / 5, 9);
});
