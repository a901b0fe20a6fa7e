// How a Wannierisation converged, and the functions that it found: from the solver or from a `.wout`.
import {
  signedVolume,
  toCartesian,
  toFractional,
  uniformMesh,
  type Lattice,
  type Vector3,
} from "../crystal/lattice.js";
import type { Atom } from "../crystal/structure.js";
import { formatNumber } from "../numerics/format-number.js";
import { tabulate } from "../numerics/vector.js";
import type { FigureTable, Panel } from "./figure.js";

export interface SpreadHistory {
  readonly iteration: Float64Array;
  readonly spreadAng2: Float64Array;
  /** By default, the change from each entry to the next. */
  readonly changeAng2?: Float64Array;
}

export interface LocalisedFunction {
  readonly centreAng: Vector3;
  readonly spreadAng2: number;
}

function historyPanel(title: string, label: string, { iteration, spreadAng2, changeAng2 }: SpreadHistory): Panel {
  const change = (changeAng2 ?? spreadAng2.map((value, i) => value - spreadAng2[i - 1])).map(
    (value) => Math.abs(value) || NaN,
  );
  const style = iteration.length > 2 ? "line" : "points";
  const hasChange = change.some(Number.isFinite);
  return {
    title,
    x: { label: "iteration" },
    y: { label, unit: "Å²" },
    rightY: hasChange ? { label: "change", unit: "Å²", isLog: true } : undefined,
    series: [
      { label, style, x: iteration, y: spreadAng2 },
      ...(hasChange
        ? [{ label: "change in one step", style, x: iteration, y: change, onRightAxis: true } as const]
        : []),
    ],
  };
}

export function disentanglementPanel(history: SpreadHistory): Panel {
  return historyPanel("Disentanglement", "Ω_{I}", history);
}

export function localisationPanel(history: SpreadHistory, label = "Ω"): Panel {
  return historyPanel("Localisation", label, history);
}

/** For each function, why its spread is suspect: it is wider than the cell, or large and far above the others. */
export function spreadFlags(functions: readonly LocalisedFunction[], cellAng?: Lattice): (string | undefined)[] {
  const cellAreaAng2 = cellAng ? Math.abs(signedVolume(cellAng)) ** (2 / 3) : Infinity;
  const median = functions.map(({ spreadAng2 }) => spreadAng2).sort((a, b) => a - b)[(functions.length - 1) >> 1];
  return functions.map(({ spreadAng2 }) => {
    if (!(spreadAng2 >= 0)) return "not a valid spread";
    if (spreadAng2 > cellAreaAng2) return `large for a cell of side ${formatNumber(Math.sqrt(cellAreaAng2), 3)} Å`;
    return spreadAng2 > Math.max(10, 4 * median) ? "far above the other spreads" : undefined;
  });
}

export function spreadNotices(functions: readonly LocalisedFunction[], cellAng?: Lattice): string[] {
  const flags = spreadFlags(functions, cellAng);
  return [...new Set(flags)].flatMap((flag) => {
    if (!flag) return [];
    const flagged = [...flags.keys()].filter((index) => flags[index] === flag);
    const listed = flagged.slice(0, 5).map((i) => `${i + 1} (${formatNumber(functions[i].spreadAng2, 3)} Å²)`);
    const more = flagged.length > listed.length ? ` and ${flagged.length - listed.length} more` : "";
    return `Function${flagged.length > 1 ? "s" : ""} ${listed.join(", ")}${more}: ${flag}. Check the projections and windows.`;
  });
}

export function spreadsPanel(functions: readonly LocalisedFunction[], cellAng?: Lattice): Panel {
  const flags = spreadFlags(functions, cellAng);
  const bars = (isFlagged: boolean): { x: Float64Array; y: Float64Array } => {
    const shown = [...functions.keys()].filter((index) => Boolean(flags[index]) === isFlagged);
    return {
      x: Float64Array.from(shown.flatMap((index) => [0.65, 0.65, 1.35, 1.35, NaN].map((edge) => index + edge))),
      y: Float64Array.from(shown.flatMap((index) => [0, 1, 1, 0, NaN].map((top) => top * functions[index].spreadAng2))),
    };
  };
  const numbers = Array.from(
    tabulate(functions.length, (index) => index + 1),
    (at) => ({ at, label: String(at) }),
  );
  return {
    title: "Spreads",
    x: { label: "Wannier function", ticks: functions.length <= 12 ? numbers : undefined },
    y: { label: "spread", unit: "Å²", includesZero: true },
    series: [
      { label: "spread", style: "filled", colour: 0, ...bars(false) } as const,
      { label: "suspect", style: "filled", colour: 1, ...bars(true) } as const,
    ].filter(({ x }) => x.length > 0),
  };
}

export function centresTable(
  functions: readonly LocalisedFunction[],
  cellAng?: Lattice,
  atoms: readonly Atom[] = [],
): FigureTable {
  const flags = spreadFlags(functions, cellAng);
  return {
    title: "Centres and spreads",
    headings: ["function", "x (Å)", "y (Å)", "z (Å)", "spread (Å²)", ...(atoms.length > 0 ? ["nearest atom"] : [])],
    rows: functions.map(({ centreAng, spreadAng2 }, index) => ({
      cells: [
        String(index + 1),
        ...[...centreAng, spreadAng2].map((value) => value.toFixed(6).replace(/^-(?=[0.]+$)/, "")),
        ...(atoms.length > 0 ? [nearestAtom(centreAng, atoms, cellAng)] : []),
      ],
      flag: flags[index],
    })),
  };
}

function nearestAtom(centreAng: Vector3, atoms: readonly Atom[], cellAng?: Lattice): string {
  const shifts = uniformMesh([3, 3, 3]);
  const distances = atoms.map(({ positionAng }) => {
    const offset: Vector3 = [
      centreAng[0] - positionAng[0],
      centreAng[1] - positionAng[1],
      centreAng[2] - positionAng[2],
    ];
    if (!cellAng) return Math.hypot(...offset);
    const [a, b, c] = toFractional(cellAng, offset).map((value) => value - Math.round(value) - 1);
    return Math.min(
      ...shifts.map(([i, j, k]) => Math.hypot(...toCartesian(cellAng, [a + 3 * i, b + 3 * j, c + 3 * k]))),
    );
  });
  const least = Math.min(...distances);
  const index = distances.findIndex((distance) => distance < least + 1e-4);
  return index < 0 ? "" : `${atoms[index].label} ${index + 1} at ${least.toFixed(3)} Å`;
}
