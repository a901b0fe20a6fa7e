// A stored result, reopened without running: its numbers, the plots of its files, and what has become of its inputs.
import path from "node:path";
import { convergenceFigure, type ConvergenceStep } from "../../figures/convergence.js";
import type { Figure, Panel } from "../../figures/figure.js";
import { headlineNumbers } from "../../figures/quantities.js";
import { numberTable } from "../../figures/summary.js";
import { sweepFigure, type SweepResults } from "../../figures/sweep.js";
import { formatNumber } from "../../numerics/format-number.js";
import type { Convergence } from "../job.js";
import type { ResultRecord } from "../save.js";
import { staysInside } from "../staging.js";
import { changedInputs, changesText, inputOfResult, readResult } from "../stored/result.js";
import { unlessFaulty, type ViewedFile } from "./file-format.js";
import { previewFolder } from "./folder.js";
import { recognise, type Recognised } from "./recognise.js";

/** The files that say most come first. Of each kind the first is drawn. */
const tellingNames = [
  /_SPT\.dat$|_ERR\.dat$/,
  /_DAT\.dat$/,
  /_DSP\.dat$/,
  /_band\.dat$/,
  /\.wout$/,
  /\.bxsf$|\.xsf$|_centres\.xyz$/,
  /^ZG-configuration/,
  /^unfold_weights/,
  /^strf_all.*broad|^structure_factor.*broad/,
  /^strf_one.*broad/,
  /gap0_[\d.]+\.frmsf$|gap0_[\d.]+_1\.cube$|\.fs_1\.cube$/,
  /\.a2f(_iso|\.\d.*)?$/,
  /^band\.eig$/,
  /freq$/,
  /\.dos$/,
  /^linewidth/,
  /\.lambda_k_pairs$/,
  /acon_iso|pade_iso/,
];
const maxPanels = 6;
const maxFileBytes = 50e6;
const maxRows = 300;

export function isStoredResult({ headText }: ViewedFile): boolean {
  return /^\s*\{\s*"formatVersion"/.test(headText);
}

function plotsOf(
  file: ViewedFile,
  { files }: ResultRecord,
  open: (file: string) => ViewedFile,
): Pick<Figure, "panels" | "scene"> {
  const names = files.filter(staysInside);
  const figureOf = (name: string): Figure[] => {
    const own = file.beside(name);
    const found = own && own.size <= maxFileBytes ? unlessFaulty(() => recognise(own)) : undefined;
    return found ? [found.figure] : [];
  };
  const alongT = names.some((name) => /_\d{3}\.\d\d$|^Summary\.dat$|\.eigenvalues$/.test(name))
    ? unlessFaulty(() => previewFolder(path.dirname(file.path), open).figure)
    : undefined;
  const telling = tellingNames.flatMap((pattern) => names.find((name) => pattern.test(name)) ?? []);
  const figures = (telling.length > 0 || alongT ? telling : names.slice(0, maxPanels)).flatMap(figureOf);
  const panels: Panel[] = [...(alongT?.panels ?? []), ...figures.flatMap((figure) => figure.panels.slice(0, 1))];
  const scene = figures.find((figure) => figure.scene)?.scene;
  return { scene, panels: panels.slice(0, scene ? maxPanels - 1 : maxPanels) };
}

/** A sweep's figure and Converge's follow from the record alone. */
function seriesOfRuns({ input, job, results, settings }: ResultRecord): Figure | undefined {
  if (job === "sweep") return sweepFigure(input, results as unknown as SweepResults);
  const over = settings.converge as Convergence["over"] | undefined;
  return over && convergenceFigure(input, over, results.steps as ConvergenceStep[]);
}

/** Nested values under their paths, such as `temperatures.1.gapMeV`. */
function flattened(value: unknown, key = "", depth = 0): [string, string | number][] {
  if (value === null || value === undefined || depth > 4 || key.endsWith(".files")) return [];
  if (typeof value !== "object") return [[key, typeof value === "number" ? value : String(value)]];
  if (Array.isArray(value) && value.length <= 12 && value.every((entry) => typeof entry !== "object"))
    return [[key, value.map((entry) => (typeof entry === "number" ? formatNumber(entry, 7) : entry)).join(" ")]];
  const entries = Array.isArray(value)
    ? value.slice(0, maxRows).map((entry, index) => [index + 1, entry])
    : Object.entries(value);
  return entries.flatMap(([name, entry]) => flattened(entry, key ? `${key}.${name}` : `${name}`, depth + 1));
}

export function previewStoredResult(file: ViewedFile, open: (file: string) => ViewedFile): Recognised {
  const record = readResult(file.path);
  const { input, job, results, settings, warnings, converged, migdalVersion, overrides = [] } = record;
  const inputFile = inputOfResult(path.dirname(file.path), record);
  // So that the view follows the input too.
  file.beside(inputFile);
  const changes = changesText(changedInputs(record, inputFile));
  const tables = Object.entries({ Results: results, Settings: settings }).map(([title, values]) =>
    numberTable(title, ["key", "value"], flattened(values).slice(0, maxRows)),
  );
  const asked = overrides.length > 0 ? `, with ${overrides.map((pair) => pair.join(" = ")).join(", ")}` : "";
  const shown = seriesOfRuns(record) ?? { ...plotsOf(file, record, open), numbers: headlineNumbers(results), tables };
  return {
    format: "result",
    title: "Record of a run",
    results,
    figure: {
      ...shown,
      title: `${input}: stored ${job === "sweep" ? "sweep" : "result"}`,
      notes: [`Saved by Migdal ${migdalVersion}${asked}.`],
      notices: [
        ...(changes ? [`Since this run ${changes}.`] : []),
        ...(converged || job === "sweep" ? [] : ["The run did not converge."]),
        ...warnings,
      ],
    },
  };
}
