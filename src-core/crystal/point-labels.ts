// The points that Quantum ESPRESSO's path labels stand for, by `ibrav`: Cartesian, in 2π/alat.
import { reciprocalOf, type PhononCell } from "./force-constants.js";
import { add, integerBox, mapVector, norm, scale, toCartesian, type Lattice, type Vector3 } from "./lattice.js";

type Labels = Record<string, Vector3>;

const mapLabels = (labels: Labels, change: (point: Vector3) => Vector3): Labels =>
  Object.fromEntries(Object.entries(labels).map(([name, point]) => [name, change(point)]));

const renamed = (labels: Labels, names: Readonly<Record<string, string>>): Labels =>
  Object.fromEntries(Object.entries(labels).map(([name, point]) => [names[name] ?? name, point]));

/** Where the zone face half-way to (p, q, …) cuts the first axis. */
const cut = (p: number, ...others: number[]): number => others.reduce((sum, x) => sum + x * x, p * p) / (2 * p);

// prettier-ignore
function faceCentredCubic(isBilbao: boolean): Labels {
  return {
    K: [0.75, 0.75, 0], W: [0.5, 1, 0], U: [0.25, 1, 0.25], X: [0, 1, 0], L: [0.5, 0.5, 0.5],
    ...(isBilbao && {
      X1: [1, 0, 0], W1: [1, 0.5, 0], U1: [1, 0.25, 0.25], X3: [0, 0, 1], W3: [0.5, 0, 1], L1: [0.5, 0.5, -0.5], M: [1, 1, 0],
    }),
  };
}

/** In crystal coordinates. */
// prettier-ignore
function trigonal(cosine: number, isBilbao: boolean): Labels {
  const eta = cosine > 0 ? (1 + 4 * cosine) / (2 + 4 * cosine) : (1 + cosine) / (2 - 2 * cosine);
  const nu = 0.75 - eta / 2;
  if (cosine > 0) return {
    B: [eta, 0.5, 1 - eta], B1: [0.5, 1 - eta, eta - 1], F: [0.5, 0.5, 0], L: [0.5, 0, 0], L1: [0, 0, -0.5], P: [eta, nu, nu],
    P1: [1 - nu, 1 - nu, 1 - eta], P2: [nu, nu, eta - 1], Q: [1 - nu, nu, 0], X: [nu, 0, -nu], Z: [0.5, 0.5, 0.5],
  };
  return renamed({
    F: [0, 0.5, -0.5], L: [0, 0.5, 0], P: [1 - nu, 1 - nu, -nu], P1: [nu - 1, nu, nu - 1], Q: [eta, eta, eta],
    Q1: [-eta, 1 - eta, -eta], Z: [0.5, 0.5, -0.5],
  }, isBilbao ? { Q1: "R0", Z: "T", F: "FA", Q: "P2" } : {});
}

/** @param z a/c */
// prettier-ignore
function bodyCentredTetragonal(z: number, isBilbao: boolean): Labels {
  const shared: Labels = { X: [0.5, 0.5, 0], N: [0.5, 0, z / 2], P: [0.5, 0.5, z / 2] };
  if (z >= 1) return { ...shared, M: [1, 0, 0], Z: [0, 0, cut(z, 1)], Z1: [1, 0, z - cut(z, 1)] };
  const s = cut(1, z);
  const labels: Labels = { ...shared, gS: [s, 0, 0], gS1: [1 - s, 0, z], Z: [0, 0, z], Y: [s, 1 - s, 0], Y1: [1 - s, 1 - s, z] };
  return !isBilbao ? labels : {
    ...renamed(labels, { gS: "S0", gS1: "S", Z: "M", Y1: "G", Y: "R" }),
    N0: [0.5, 0, -z / 2], M2: [0, 0, -z], S2: [1 - s, 0, -z], G0: [1 - s, 1 - s, -z], T: [0, 0, z / 2], T4: [0, 0, -z / 2],
  };
}

function baseCentred([x, y, z]: Vector3, isBilbao: boolean): Labels {
  const isWide = x >= y;
  const [X, Y]: Vector3[] = [
    [isWide ? cut(x, y) : x, 0, 0],
    [0, isWide ? y : cut(y, x), 0],
  ];
  const corner: Vector3 = isWide ? [x - X[0], y, 0] : [x, y - Y[1], 0];
  const S: Vector3 = [x / 2, y / 2, 0];
  const Z: Vector3 = [0, 0, z / 2];
  const labels = {
    X,
    Y,
    Z,
    S,
    [isWide ? "X1" : "Y1"]: corner,
    A: add(X, Z),
    T: add(Y, Z),
    R: add(S, Z),
    A1: add(corner, Z),
  };
  return renamed(labels, !isBilbao ? {} : isWide ? { X: "gD0", A: "B0" } : { Y: "gD0", T: "B0" });
}

const onAxis = (axis: number, value: number): Vector3 => mapVector([0, 0, 0], (_, at) => (at === axis ? value : 0));

function faceCentredOrthorhombic(edges: Vector3): Labels {
  const total = norm(edges) ** 2;
  /** On the face across axis v, the corner that lies towards axis u. */
  const corner = (v: number, u: number): Vector3 =>
    add(onAxis(v, edges[v]), onAxis(u, (total / 2 - edges[v] ** 2) / edges[u]));
  const [X, Y, Z] = edges.map((edge, axis) => onAxis(axis, Math.min(edge, total / (2 * edge))));
  const labels = { X, Y, Z, L: scale(edges, 0.5) };
  const long = edges.findIndex((edge) => 2 * edge ** 2 >= total * (1 - 5e-9));
  if (long < 0)
    return {
      ...labels,
      D: corner(0, 1),
      H1: corner(0, 2),
      C: corner(1, 0),
      H: corner(1, 2),
      C1: corner(2, 0),
      D1: corner(2, 1),
    };
  const [T, A, A1] = [0, 1, 2].map((without) =>
    without === long ? mapVector(edges, (edge, axis) => (axis === long ? 0 : edge)) : corner(3 - long - without, long),
  );
  return { ...labels, T, A, A1, X1: add(edges, onAxis(long, -total / (2 * edges[long]))) };
}

function bodyCentredOrthorhombic(edges: Vector3, isBilbao: boolean): Labels {
  const [x, y, z] = edges;
  const short = edges.lastIndexOf(Math.min(x, y, z));
  const reach = mapVector(edges, (edge) => cut(edge, edges[short]));
  const labels: Labels = { T: [x / 2, y / 2, 0], R: [x / 2, 0, z / 2], S: [0, y / 2, z / 2], W: scale(edges, 0.5) };
  ["X", "Y", "Z"].forEach((name, axis) => {
    labels[name] = onAxis(axis, reach[axis]);
    labels[["L", "L1", "L2"][axis]] = mapVector(edges, (edge, at) => (at === axis ? reach[at] : edge - reach[at]));
    if (axis !== short) labels[`${name}1`] = add(onAxis(axis, edges[axis] - reach[axis]), onAxis(short, edges[short]));
  });
  if (!isBilbao) return labels;
  // For other orders of the axes, upstream's Bilbao names follow no rule.
  return x >= y && y >= z ? renamed(labels, { X: "gS0", T: "R", Y: "gL0", R: "T", X1: "F0", Y1: "G0", Z: "G" }) : {};
}

/** Going round the six faces that are parallel to the unique axis from +x, X is on the last and the next name on the second. */
function monoclinic(duals: Lattice, unique: 1 | 2): Labels {
  const other = 3 - unique;
  const angleOf = (face: Vector3): number => (Math.atan2(face[other], face[0]) + 2 * Math.PI + 1e-9) % (2 * Math.PI);
  const faces = integerBox([-8, -8, 0], [8, 8, 0])
    .filter(([m, n]) => [2, 3, 5, 7].every((prime) => m % prime !== 0 || n % prime !== 0))
    .map(([m, n]) => add(scale(duals[0], m / 2), scale(duals[other], n / 2)))
    .sort((a, b) => norm(a) - norm(b))
    .slice(0, 6)
    .sort((a, b) => angleOf(a) - angleOf(b));
  const top = scale(duals[unique], 0.5);
  return { X: faces[5], ["XYZ"[other]]: faces[1], ["XYZ"[unique]]: top, A: add(faces[5], top), D: add(faces[1], top) };
}

// prettier-ignore
function labelsOf(cell: PhononCell, isBilbao: boolean): Labels {
  const [, b, c, cosine] = cell.celldm;
  const edges: Vector3 = [1, 1 / b, 1 / c];
  const duals = reciprocalOf(cell);
  const inCrystal = (labels: Labels): Labels => mapLabels(labels, (point) => toCartesian(duals, point));
  switch (cell.ibrav) {
    case 1: return { M: [0.5, 0.5, 0], X: [0, 0.5, 0], R: [0.5, 0.5, 0.5], ...(isBilbao && { X1: [0.5, 0, 0] }) };
    case 2: return faceCentredCubic(isBilbao);
    case 3: return { N: [0.5, 0.5, 0], P: [0.5, 0.5, 0.5], H: [0, 1, 0], ...(isBilbao && { H1: [1, 0, 0] }) };
    case 4: return inCrystal({ K: [2 / 3, -1 / 3, 0], M: [0.5, 0, 0], A: [0, 0, 0.5], L: [0.5, 0, 0.5], H: [2 / 3, -1 / 3, 0.5] });
    case 5: return inCrystal(trigonal(cosine, isBilbao));
    case 6: return inCrystal({ M: [0.5, 0.5, 0], X: [0, 0.5, 0], Z: [0, 0, 0.5], A: [0.5, 0.5, 0.5], R: [0, 0.5, 0.5] });
    case 7: return bodyCentredTetragonal(1 / c, isBilbao);
    case 8: return inCrystal({
      X: [0.5, 0, 0], S: [0.5, 0.5, 0], Y: [0, 0.5, 0], U: [0.5, 0, 0.5], R: [0.5, 0.5, 0.5], T: [0, 0.5, 0.5], Z: [0, 0, 0.5],
    });
    case 9: case -9: return baseCentred(edges, isBilbao);
    case 10: return faceCentredOrthorhombic(edges);
    case 11: return bodyCentredOrthorhombic(edges, isBilbao);
    case 12: return monoclinic(duals, 2);
    case -12: return monoclinic(duals, 1);
    default: return {};
  }
}

/** A leading `g` marks a Greek letter: `gG` is Γ, which every lattice has. */
export function labelledPoints(cell: PhononCell, convention: "SC" | "BI"): ReadonlyMap<string, Vector3> {
  return new Map(Object.entries({ gG: [0, 0, 0] as const, ...labelsOf(cell, convention === "BI") }));
}
