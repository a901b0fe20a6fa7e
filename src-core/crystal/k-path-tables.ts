// The recommended band paths of Hinuma, Pizzi, Kumagai, Oba and Tanaka, Comput. Mater. Sci. 128, 140 (2017).
// Points are fractional in the reciprocal of the paper's primitive cell. Only those on a path are listed.
import type { Vector3 } from "./lattice.js";

export interface PathTable {
  /** The paper's extended Bravais symbol. */
  readonly variant: string;
  /** A dash is a segment and a bar a jump. `G` is Γ. */
  readonly path: string;
  readonly points: Readonly<Record<string, Vector3>>;
}

/** Of the conventional cell. */
export interface CellShape {
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly cosBeta: number;
  readonly spaceGroup: number;
}

const h = 1 / 2;

const table = (variant: string, path: string, points: PathTable["points"]): PathTable => ({ variant, path, points });

/** Without fourfold axes, one more edge of the zone is distinct. */
const lacksFourfoldAxes = (spaceGroup: number): boolean => spaceGroup <= 206;

function cP({ spaceGroup }: CellShape): PathTable {
  const points = { R: [h, h, h], M: [h, h, 0], X: [0, h, 0], X_1: [h, 0, 0] } as const;
  const path = "G-X-M-G-R-X|R-M";
  return lacksFourfoldAxes(spaceGroup) ? table("cP1", `${path}-X_1`, points) : table("cP2", path, points);
}

function cF({ spaceGroup }: CellShape): PathTable {
  const points = {
    X: [h, 0, h],
    L: [h, h, h],
    W: [h, 1 / 4, 3 / 4],
    W_2: [3 / 4, 1 / 4, h],
    K: [3 / 8, 3 / 8, 3 / 4],
    U: [5 / 8, 1 / 4, 5 / 8],
  } as const;
  const path = "G-X-U|K-G-L-W-X";
  return lacksFourfoldAxes(spaceGroup) ? table("cF1", `${path}-W_2`, points) : table("cF2", path, points);
}

function cI(): PathTable {
  return table("cI1", "G-H-N-G-P-H|P-N", { H: [h, -h, h], P: [1 / 4, 1 / 4, 1 / 4], N: [0, 0, h] });
}

function tP(): PathTable {
  return table("tP1", "G-X-M-G-Z-R-A-Z|X-R|M-A", {
    Z: [0, 0, h],
    M: [h, h, 0],
    A: [h, h, h],
    R: [0, h, h],
    X: [0, h, 0],
  });
}

function tI({ a, c }: CellShape): PathTable {
  const common = { X: [0, 0, h], P: [1 / 4, 1 / 4, 1 / 4], N: [0, h, 0] } as const;
  if (c <= a) {
    const η = (1 + (c / a) ** 2) / 4;
    return table("tI1", "G-X-M-G-Z|Z_0-M|X-P-N-G", { ...common, M: [-h, h, h], Z: [η, η, -η], Z_0: [-η, 1 - η, η] });
  }
  const [η, ζ] = [(1 + (a / c) ** 2) / 4, (a / c) ** 2 / 2];
  // The paper's point G is written G_0 here, to keep it apart from Γ.
  return table("tI2", "G-X-P-N-G-M-S|S_0-G|X-R|G_0-M", {
    ...common,
    M: [h, h, -h],
    S_0: [-η, η, η],
    S: [η, 1 - η, -η],
    R: [-ζ, ζ, h],
    G_0: [h, h, -ζ],
  });
}

function oP(): PathTable {
  return table("oP1", "G-X-S-Y-G-Z-U-R-T-Z|X-U|Y-T|S-R", {
    X: [h, 0, 0],
    Y: [0, h, 0],
    Z: [0, 0, h],
    S: [h, h, 0],
    T: [0, h, h],
    U: [h, 0, h],
    R: [h, h, h],
  });
}

function oF({ a, b, c }: CellShape): PathTable {
  const [x, y, z] = [a ** -2, b ** -2, c ** -2];
  const common = { Y: [h, 0, h], Z: [h, h, 0], T: [0, h, h], L: [h, h, h] } as const;
  const ζ = (x + y - z) / (4 * x);
  const besideZ = { A_0: [h, h + ζ, ζ], C_0: [h, h - ζ, 1 - ζ] } as const;
  if (x > y + z) {
    const η = (x + y + z) / (4 * x);
    return table("oF1", "G-Y-T-Z-G-SIGMA_0|U_0-T|Y-C_0|A_0-Z|G-L", {
      ...common,
      ...besideZ,
      T: [1, h, h],
      SIGMA_0: [0, η, η],
      U_0: [1, 1 - η, 1 - η],
    });
  }
  const φ = (z + y - x) / (4 * z);
  const besideT = { G_0: [φ, h + φ, h], H_0: [1 - φ, h - φ, h] } as const;
  if (z > x + y) {
    const η = (x + y + z) / (4 * z);
    return table("oF2", "G-T-Z-Y-G-LAMBDA_0|Q_0-Z|T-G_0|H_0-Y|G-L", {
      ...common,
      ...besideT,
      Z: [h, h, 1],
      LAMBDA_0: [η, η, 0],
      Q_0: [1 - η, 1 - η, 1],
    });
  }
  const δ = (y + x - z) / (4 * y);
  return table("oF3", "G-Y-C_0|A_0-Z-B_0|D_0-T-G_0|H_0-Y|T-G-Z|G-L", {
    ...common,
    ...besideZ,
    ...besideT,
    B_0: [h + δ, h, δ],
    D_0: [h - δ, h, 1 - δ],
  });
}

function oI({ a, b, c }: CellShape): PathTable {
  const longest = Math.max(a, b, c);
  const [ξ, η, ζ] = [a, b, c].map((length) => (1 + (length / longest) ** 2) / 4);
  const points = {
    S: [h, 0, 0],
    R: [0, h, 0],
    T: [0, 0, h],
    W: [1 / 4, 1 / 4, 1 / 4],
    SIGMA_0: [-ξ, ξ, ξ],
    Y_0: [η, -η, η],
    LAMBDA_0: [ζ, ζ, -ζ],
  } as const;
  const rest = "G-R-W-S-G-T-W";
  if (c === longest)
    return table("oI1", `G-X-F_2|SIGMA_0-G-Y_0|U_0-X|${rest}`, {
      ...points,
      X: [h, h, -h],
      F_2: [ξ, 1 - ξ, -ξ],
      U_0: [1 - η, η, -η],
    });
  if (b === longest)
    return table("oI3", `G-X-F_0|SIGMA_0-G-LAMBDA_0|G_0-X|${rest}`, {
      ...points,
      X: [h, -h, h],
      F_0: [ξ, -ξ, 1 - ξ],
      G_0: [1 - ζ, -ζ, ζ],
    });
  return table("oI2", `G-X-U_2|Y_0-G-LAMBDA_0|G_2-X|${rest}`, {
    ...points,
    X: [-h, h, h],
    U_2: [-η, η, 1 - η],
    G_2: [-ζ, 1 - ζ, ζ],
  });
}

/** @param a, b The edges of the centred face. */
function baseCentred(bravais: string, a: number, b: number): PathTable {
  const ζ = (1 + Math.min(a / b, b / a) ** 2) / 4;
  const common = { Z: [0, 0, h], S: [0, h, 0], R: [0, h, h] } as const;
  if (a <= b)
    return table(`${bravais}1`, "G-Y-C_0|SIGMA_0-G-Z-A_0|E_0-T-Y|G-S-R-Z-T", {
      ...common,
      Y: [-h, h, 0],
      T: [-h, h, h],
      SIGMA_0: [ζ, ζ, 0],
      C_0: [-ζ, 1 - ζ, 0],
      A_0: [ζ, ζ, h],
      E_0: [-ζ, 1 - ζ, h],
    });
  return table(`${bravais}2`, "G-Y-F_0|DELTA_0-G-Z-B_0|G_0-T-Y|G-S-R-Z-T", {
    ...common,
    Y: [h, h, 0],
    T: [h, h, h],
    DELTA_0: [-ζ, ζ, 0],
    F_0: [ζ, 1 - ζ, 0],
    B_0: [-ζ, ζ, h],
    G_0: [ζ, 1 - ζ, h],
  });
}

/** In these, the two halves of the edge through K differ. */
const unevenEdgeGroups = [143, 144, 145, 147, 149, 151, 153, 157, 159, 162, 163];

function hP({ spaceGroup }: CellShape): PathTable {
  const points = {
    A: [0, 0, h],
    M: [h, 0, 0],
    L: [h, 0, h],
    K: [1 / 3, 1 / 3, 0],
    H: [1 / 3, 1 / 3, h],
    H_2: [1 / 3, 1 / 3, -h],
  } as const;
  const path = "G-M-K-G-A-L-H-A|L-M|H-K";
  return unevenEdgeGroups.includes(spaceGroup) ? table("hP1", `${path}-H_2`, points) : table("hP2", path, points);
}

function hR({ a, c }: CellShape): PathTable {
  if (3 * a ** 2 <= 2 * c ** 2) {
    const δ = (a / c) ** 2 / 4;
    const [η, ν] = [5 / 6 - 2 * δ, 1 / 3 + δ];
    return table("hR1", "G-T-H_2|H_0-L-G-S_0|S_2-F-G", {
      T: [h, h, h],
      L: [h, 0, 0],
      F: [h, 0, h],
      S_0: [ν, -ν, 0],
      S_2: [1 - ν, 0, ν],
      H_0: [h, η - 1, 1 - η],
      H_2: [η, 1 - η, h],
    });
  }
  const η = 1 / 6 + (2 / 9) * (c / a) ** 2;
  return table("hR2", "G-L-T-P_0|P_2-G-F", {
    T: [h, -h, h],
    L: [h, 0, 0],
    F: [h, -h, 0],
    P_0: [η, η - 1, η],
    P_2: [η, η, η],
  });
}

function mP(): PathTable {
  return table("mP1", "G-Z-D-B-G-A-E-Z-C_2-Y_2-G", {
    Z: [0, h, 0],
    B: [0, 0, h],
    D: [0, h, h],
    A: [-h, 0, h],
    E: [-h, h, h],
    Y_2: [-h, 0, 0],
    C_2: [-h, h, 0],
  });
}

function mC({ a, b, c, cosBeta }: CellShape): PathTable {
  const sin2 = 1 - cosBeta ** 2;
  const slant = (a * cosBeta) / c;
  const width2 = sin2 * (a / b) ** 2;
  const common = { A: [0, 0, h], Y: [h, h, 0], M_2: [-h, h, h], V_2: [0, h, 0], L_2: [0, h, h] } as const;
  if (width2 > 1) {
    const ψ = 3 / 4 - 1 / (4 * width2);
    const φ = ψ - (3 / 4 - ψ) * slant;
    return table("mC1", "G-C|C_2-Y_2-G-M_2-D|D_2-A-G|L_2-G-V_2", {
      ...common,
      Y_2: [-h, h, 0],
      C: [1 - ψ, 1 - ψ, 0],
      C_2: [ψ - 1, ψ, 0],
      D: [φ - 1, φ, h],
      D_2: [1 - φ, 1 - φ, h],
    });
  }
  if (width2 - slant <= 1) return table("mC2", "G-Y-M-A-G|L_2-G-V_2", { ...common, M: [h, h, h] });
  const ρ = 3 / 4 - (1 + slant) / (4 * width2);
  return table("mC3", "G-A-I_2|I-M_2-G-Y|L_2-G-V_2", { ...common, I: [ρ - 1, ρ, h], I_2: [1 - ρ, 1 - ρ, h] });
}

/** The reduced reciprocal cell has three obtuse angles or three acute ones. */
export function triclinicTable(isAcute: boolean): PathTable {
  const common = { X: [h, 0, 0], Y: [0, h, 0], Z: [0, 0, h] } as const;
  return isAcute
    ? table("aP3", "G-X|Y-G-Z|R_2-G-T_2|U_2-G-V_2", {
        ...common,
        R_2: [-h, -h, h],
        T_2: [0, -h, h],
        U_2: [-h, 0, h],
        V_2: [h, -h, 0],
      })
    : table("aP2", "G-X|Y-G-Z|R-G-T|U-G-V", { ...common, R: [h, h, h], T: [0, h, h], U: [h, 0, h], V: [h, h, 0] });
}

/** By Bravais lattice, for all but the triclinic one. */
export const pathTables: Readonly<Record<string, (shape: CellShape) => PathTable>> = {
  ...{ cP, cF, cI, tP, tI, oP, oF, oI, hP, hR, mP, mC },
  oC: ({ a, b }) => baseCentred("oC", a, b),
  oA: ({ b, c }) => baseCentred("oA", b, c),
};
