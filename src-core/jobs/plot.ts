import fs from "node:fs";
import path from "node:path";
import { figureSvg, svgMark } from "../figures/chart/svg.js";
import { themes } from "../figures/chart/theme.js";
import { columnsPanel, defaultChoice } from "../figures/columns.js";
import { figureCsv } from "../figures/csv.js";
import type { Figure } from "../figures/figure.js";
import { decodeText } from "../formats/text.js";
import { once } from "../numerics/cached.js";
import { readHead } from "./disk.js";
import { writeWhole } from "./edit-file.js";
import { figureOf } from "./inspect.js";
import { UsageError } from "./job.js";

export interface PlotOptions {
  readonly output: string;
  /** Columns count from 1. */
  readonly x?: number;
  readonly y?: readonly number[];
  readonly logX?: boolean;
  readonly logY?: boolean;
  readonly theme?: keyof typeof themes;
  readonly width?: number;
  readonly height?: number;
  readonly force?: boolean;
  /** False previews an input instead of running it. */
  readonly run?: boolean;
}

export function plotFile(
  paths: string | readonly string[],
  options: PlotOptions,
): { converged: boolean; warnings: readonly string[] } {
  const shown = once(() => figureOf(paths, options.run));
  savePlot(paths, () => shown().figure, options);
  return { converged: shown().converged, warnings: shown().figure.notices ?? [] };
}

/** @param draw Called once the output is known to be replaceable. */
export function savePlot(paths: string | readonly string[], draw: () => Figure, options: PlotOptions): void {
  const { output, logX, logY, theme = "light", force } = options;
  const ending = path.extname(output).toLowerCase();
  if (ending !== ".svg" && ending !== ".csv") throw new UsageError(`${output}: the output must end in .svg or .csv.`);
  if ([paths].flat().some((file) => path.resolve(output) === path.resolve(file)))
    throw new UsageError(`${output} is the file being plotted.`);
  if (!force && !isReplaceable(output))
    throw new UsageError(`${output} exists and is not a plot by Migdal. Use --force to replace it.`);
  const figure = withChosenColumns(draw(), options);
  const parts = figure.panels.length + Number(figure.scene !== undefined);
  const { width = parts > 4 ? 1400 : parts > 1 ? 1100 : 760, height = parts > 2 ? 820 : 540 } = options;
  writeWhole(
    output,
    ending === ".csv" ? figureCsv(figure) : figureSvg(figure, { logX, logY }, themes[theme], width, height),
  );
}

function isReplaceable(output: string): boolean {
  const head = fs.existsSync(output) ? decodeText(readHead(output)).text : "";
  return head === "" || head.includes(svgMark);
}

function withChosenColumns(figure: Figure, { x, y }: PlotOptions): Figure {
  if (x === undefined && !y) return figure;
  const { columns } = figure;
  if (!columns) throw new UsageError("-x and -y choose among the columns of one data file, which this is not.");
  const beyond = [x ?? 1, ...(y ?? [])].find((column) => column > columns.all.length);
  if (beyond) throw new UsageError(`There is no column ${beyond}: the file has ${columns.all.length}.`);
  const across = x === undefined ? defaultChoice(columns).x : x - 1;
  const drawn = y?.map((column) => column - 1) ?? [...columns.all.keys()].filter((column) => column !== across);
  return { ...figure, panels: [columnsPanel(columns, { x: across, y: drawn })] };
}
