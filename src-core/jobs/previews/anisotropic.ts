// EPW's files with a row for each state near the Fermi level, and its distributions over those states.
import type { Axis, Panel } from "../../figures/figure.js";
import {
  gapAxis,
  gapHistogram,
  gapHistogramPanel,
  histogram,
  outline,
  weightedMean,
  type GapHistogram,
} from "../../figures/gap-distribution.js";
import { curve, dots, headlines } from "../../figures/summary.js";
import { parseReal } from "../../formats/fortran-number.js";
import { readTableSource } from "../../formats/table-source.js";
import { requireSound, type Table } from "../../formats/table.js";
import { formatNumber } from "../../numerics/format-number.js";
import { extent } from "../../numerics/vector.js";
import type { FileFormat, ViewedFile } from "./file-format.js";
import { finiteOrAbsent, matsubaraAxis, methodOf, realAxis, toMeV } from "./isotropic.js";
import { epwInputsBeside } from "./neighbours.js";
import {
  hasWidth,
  inEV,
  inMeV,
  isHeaded,
  tableDescription,
  type TableDescription,
  type TableFormat,
} from "./table-format.js";
import { temperatureInName } from "./temperatures.js";

const energyAxis = inEV("E − E_{F}");
const lambdaAxis: Axis = { label: "λ_{nk}", includesZero: true };

/** The Gaussian of `degaussw` that stands for the Fermi surface; without an input, a quarter of the window wide. */
function fermiSurfaceWeights(energiesEV: Float64Array, file: ViewedFile): { weights: Float64Array; note: string } {
  const stated = parseReal(epwInputsBeside(file, "eliashberg")[0]?.values.get("degaussw") ?? "");
  const widthEV = stated || Math.max(...extent(energiesEV).map(Math.abs)) / 4 || 1;
  return {
    weights: energiesEV.map((energy) => Math.exp(-((energy / widthEV) ** 2))),
    note: `The histogram counts each row once, with a Gaussian weight of ${formatNumber(widthEV, 2)} eV about the Fermi level.`,
  };
}

function gapRange(gapsMeV: Float64Array): { numbers: TableDescription["numbers"]; results: Record<string, number> } {
  const [gapMinMeV, gapMaxMeV] = extent(gapsMeV);
  return {
    numbers: [{ label: "Δ", text: `${formatNumber(gapMinMeV, 4)} to ${formatNumber(gapMaxMeV, 4)} meV` }],
    results: { stateCount: gapsMeV.length, gapMinMeV, gapMaxMeV },
  };
}

/** The gaps of the states at one frequency. */
function describeGaps(energiesEV: Float64Array, gapsMeV: Float64Array, file: ViewedFile): TableDescription {
  const temperatureK = temperatureInName(file.plainName);
  const { weights, note } = fermiSurfaceWeights(energiesEV, file);
  const own = gapHistogram(temperatureK, gapsMeV, weights);
  const { numbers = [], results } = gapRange(gapsMeV);
  return {
    numbers: [...numbers, ...headlines(["states", gapsMeV.length], ["T", temperatureK, "K"])],
    notes: [note],
    panels: [{ x: energyAxis, y: gapAxis, series: [dots("", energiesEV, gapsMeV)] }, gapHistogramPanel([own])],
    state: { temperatureK, histogram: own },
    results: { temperatureK: finiteOrAbsent(temperatureK), ...results },
  };
}

/** Where the rows stop short of a whole number of runs of the index that is fastest. */
function unevenEnd(table: Table, runLength: number, what: string): string[] {
  const isUneven = (table.unthinnedRows ?? table.lines.length) % runLength !== 0 && table.cutLine === undefined;
  return isUneven && table.problems.length === 0
    ? [`The file is cut short: it ends at line ${table.lines.at(-1)}, in the middle of ${what}.`]
    : [];
}

function withLowestFrequency(
  table: Table,
  gaps: Float64Array,
  file: ViewedFile,
  own: TableDescription,
): TableDescription {
  const [frequency, energy] = table.columns;
  const [lowest] = extent(frequency);
  const atLowest = (values: Float64Array): Float64Array => values.filter((_, row) => frequency[row] === lowest);
  const first = describeGaps(atLowest(energy), atLowest(gaps), file);
  const thinning = table.unthinnedRows
    ? [`Of ${table.unthinnedRows} rows, ${frequency.length} are drawn, with the extremes of each column.`]
    : [];
  return {
    ...first,
    ...own,
    panels: [...own.panels, ...first.panels].slice(0, 4),
    compared: own.panels.slice(0, 1),
    notes: [...(own.notes ?? []), ...thinning, ...(first.notes ?? [])],
  };
}

function describeImaginaryAxis(table: Table, file: ViewedFile): TableDescription {
  const [frequency, , z, gap, fifth] = table.columns;
  const [x, gapsMeV] = [toMeV(frequency), toMeV(gap)];
  const hasShift = isHeaded(table, /shift/);
  const panel = (y: Axis, values: Float64Array): Panel => ({ x: matsubaraAxis, y, series: [dots("", x, values)] });
  const stateCount = frequency.findIndex((value) => value !== frequency[0]);
  return withLowestFrequency(table, gapsMeV, file, {
    axes: [
      inEV("ω_{n}"),
      energyAxis,
      { label: "Z" },
      inEV("Δ"),
      hasShift ? inEV("χ") : { label: "Z of the normal state" },
    ],
    notices:
      stateCount > 0 && !(table.unthinnedRows && stateCount >= 2 ** 19)
        ? unevenEnd(table, stateCount, "a frequency")
        : [],
    panels: [
      panel({ ...gapAxis, label: "Δ_{nk}(iω_{n})" }, gapsMeV),
      panel({ label: "Z_{nk}(iω_{n})" }, z),
      ...(fifth && hasShift ? [panel(inMeV("χ_{nk}(iω_{n})"), toMeV(fifth))] : []),
    ],
  });
}

function describeRealAxis(table: Table, file: ViewedFile): TableDescription {
  const [omega, , reZ, imZ, reGap, imGap] = table.columns;
  const [x, gapsMeV] = [toMeV(omega), toMeV(reGap)];
  const panel = (name: string, re: Float64Array, im: Float64Array, unit?: string): Panel => ({
    x: realAxis,
    y: { label: `${name}_{nk}(ω)`, unit, range: bulkRange([re, im]) },
    series: [dots(`Re ${name}`, x, re), dots(`Im ${name}`, x, im)],
  });
  const pointCount = omega.findIndex((value, row) => value < omega[row - 1]);
  return withLowestFrequency(table, gapsMeV, file, {
    axes: [inEV("ω"), energyAxis, { label: "Re Z" }, { label: "Im Z" }, ...["Re Δ", "Im Δ", "Re χ", "Im χ"].map(inEV)],
    notes: methodOf(file.plainName),
    notices: pointCount > 0 && omega[1] > omega[0] ? unevenEnd(table, pointCount, "a state") : [],
    panels: [panel("Δ", gapsMeV, toMeV(imGap), "meV"), panel("Z", reZ, imZ)],
  });
}

/** A few poles of a Padé approximant would flatten everything else, so at first they are off the scale. */
function bulkRange(columns: readonly Float64Array[]): [number, number] | undefined {
  const sample = Float64Array.from(
    columns.flatMap((values) => [
      ...values.filter((value, row) => row % Math.ceil(values.length / 2e4) === 0 && Number.isFinite(value)),
    ]),
  ).sort();
  const [low, high] = [0.005, 0.995].map((share) => sample[Math.floor(share * sample.length)]);
  const [least, greatest] = extent(columns.flatMap((values) => extent(values)));
  return high > low && greatest - least > 2 * (high - low)
    ? [low - (high - low) / 4, high + (high - low) / 4]
    : undefined;
}

function stateResolved(
  id: string,
  title: string,
  name: RegExp,
  heading: RegExp,
  width: number,
  describe: TableFormat["describe"],
): FileFormat {
  return {
    id,
    title,
    matches: ({ plainName, headText }) => name.test(plainName) || heading.test(headText.slice(0, 1000)),
    describe(file) {
      const table = readTableSource({ ...file, name: file.path }, true);
      requireSound(table, file.path, width, 0);
      return tableDescription(file, table, describe(table, file));
    },
  };
}

export const stateResolvedFormats: readonly FileFormat[] = [
  stateResolved(
    "imag-aniso",
    "Gaps of the states on the imaginary axis",
    /\.imag_aniso_\d+\.\d+$/,
    /w \[eV\]\W+Enk-Ef \[eV\]\W+znorm/,
    4,
    describeImaginaryAxis,
  ),
  stateResolved(
    "real-aniso",
    "Gaps of the states on the real axis",
    /\.(pade|acon)_aniso_\d+\.\d+$/,
    /w \[eV\]\W+Enk-Ef \[eV\]\W+Re\[znorm/,
    6,
    describeRealAxis,
  ),
];

/** The first column is T plus the histogram, scaled to 1. */
function describeGapDistribution(
  { columns: [shifted, gapMeV, temperature, weights] }: Table,
  { plainName }: ViewedFile,
): TableDescription {
  const temperatureK =
    temperature?.[0] ?? finiteOrAbsent(temperatureInName(plainName)) ?? Number((extent(shifted)[1] - 1).toFixed(3));
  // The name rounds T to two decimals, which would leave a floor under the histogram.
  const floor = Math.abs(extent(shifted)[1] - 1 - temperatureK) < 0.006 ? extent(shifted)[1] - 1 : temperatureK;
  const weight = weights ?? shifted.map((value) => Math.max(0, value - floor));
  const own: GapHistogram = { temperatureK, gapMeV, weight };
  const [gapMinMeV, gapMaxMeV] = extent(gapMeV.filter((_, bin) => weight[bin] > 1e-8));
  const meanGapMeV = weightedMean(gapMeV, weight);
  return {
    axes: [
      { label: "T + ρ", unit: "K" },
      gapAxis,
      { label: "T", unit: "K" },
      { label: "ρ, scaled to 1" },
      { label: "ρ" },
    ],
    numbers: headlines(
      ["mean Δ", meanGapMeV, "meV", 3],
      ["least", gapMinMeV, "meV", 3],
      ["largest", gapMaxMeV, "meV", 3],
      ["T", temperatureK, "K"],
    ),
    notes: methodOf(plainName),
    panels: [gapHistogramPanel([own])],
    state: { temperatureK, histogram: own, gapMeV: meanGapMeV },
    results: { temperatureK, meanGapMeV, gapMinMeV, gapMaxMeV },
  };
}

function lambdaPanel(x: Axis, lambda: Float64Array, weight: Float64Array): Panel {
  const { places, heights } = outline(lambda, weight);
  return {
    x,
    y: { label: `ρ(${x.label}), scaled to 1`, includesZero: true },
    series: [curve("", places, heights, { style: "filled" })],
  };
}

function describeLambdaDistribution(table: Table, { plainName }: ViewedFile): TableDescription {
  const [lambda, weight] = table.columns;
  const isOfPairs = /lambda_pairs/.test(plainName) || isHeaded(table, /n'k'/);
  const x = isOfPairs ? { ...lambdaAxis, label: "λ_{nk,mk′}" } : lambdaAxis;
  const [lambdaMin, lambdaMax] = extent(lambda.filter((_, bin) => weight[bin] > 0));
  const meanLambda = weightedMean(lambda, weight);
  return {
    axes: [x, { label: "ρ, scaled to 1" }, { label: "ρ" }],
    numbers: headlines(["mean", meanLambda, "", 3], ["least", lambdaMin, "", 3], ["largest", lambdaMax, "", 3]),
    panels: [lambdaPanel(x, lambda, weight)],
    results: { meanLambda, lambdaMin, lambdaMax },
  };
}

function describeLambdas(energiesEV: Float64Array, lambdas: Float64Array, file: ViewedFile): TableDescription {
  const { weights, note } = fermiSurfaceWeights(energiesEV, file);
  const { centres, weight } = histogram(lambdas, weights);
  const [lambdaMin, lambdaMax] = extent(lambdas);
  return {
    numbers: [
      { label: "λ", text: `${formatNumber(lambdaMin, 4)} to ${formatNumber(lambdaMax, 4)}` },
      ...headlines(["states", lambdas.length]),
    ],
    notes: [note],
    panels: [
      { x: energyAxis, y: lambdaAxis, series: [dots("", energiesEV, lambdas)] },
      lambdaPanel(lambdaAxis, centres, weight),
    ],
    results: { stateCount: lambdas.length, lambdaMin, lambdaMax },
  };
}

const stateAxes: readonly Axis[] = [
  ...["x", "y", "z"].map((axis) => ({ label: `k_{${axis}}`, unit: "2π/a" })),
  { label: "band" },
  energyAxis,
];

export const anisotropicFormats: readonly TableFormat[] = [
  {
    id: "gap-distribution",
    title: "Distribution of the gap over the Fermi surface",
    matches: (name, table) =>
      (hasWidth(table, 2) || hasWidth(table, 5)) && (/_aniso_gap0_/.test(name) || isHeaded(table, /rho\(delta_nk\)/)),
    describe: describeGapDistribution,
  },
  {
    id: "gap-fermi-surface",
    title: "Gap on the Fermi surface",
    matches: (name, table) =>
      hasWidth(table, 6) && (/_gap_FS_/.test(name) || isHeaded(table, /Band\W+Enk-Ef.*delta\(0\)/)),
    describe: ({ columns }, file) => ({ ...describeGaps(columns[4], columns[5], file), axes: [...stateAxes, gapAxis] }),
  },
  {
    id: "lambda-distribution",
    title: "Distribution of λ over the Fermi surface",
    matches: (name, table) =>
      hasWidth(table, 2, 3) && (/\.lambda_(k_)?pairs$/.test(name) || isHeaded(table, /rho\(lambda_nk/)),
    describe: describeLambdaDistribution,
  },
  {
    id: "lambda-fermi-surface",
    title: "λ on the Fermi surface",
    matches: (name, table) =>
      hasWidth(table, 6) && (/\.lambda_FS$/.test(name) || isHeaded(table, /Band\W+Enk-Ef.*lambda/)),
    describe: ({ columns }, file) => ({
      ...describeLambdas(columns[4], columns[5], file),
      axes: [...stateAxes, lambdaAxis],
    }),
  },
  {
    id: "lambda-states",
    title: "λ of the states near the Fermi level",
    matches: (name, table) =>
      hasWidth(table, 4) && (/\.lambda_aniso$/.test(name) || isHeaded(table, /Enk-Ef\[eV\]\W+lambda_nk/)),
    describe: ({ columns }, file) => ({
      ...describeLambdas(columns[0], columns[1], file),
      axes: [energyAxis, lambdaAxis, { label: "k-point" }, { label: "band" }],
    }),
  },
];
