// Where the parts of a figure go, in pixels.
import { plainText, type Figure, type Panel } from "../figure.js";
import { ticksOf, type Tick } from "./ticks.js";
import { panelScales, type AxisName, type PanelScales, type View } from "./view.js";

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface PanelLayout {
  readonly panel: Panel;
  readonly scales: PanelScales;
  readonly ticks: Readonly<Record<AxisName, readonly Tick[]>>;
  /** The area inside the axes. */
  readonly plot: Box;
  readonly legendTop: number;
}

export interface HeaderLine {
  readonly text: string;
  readonly kind: "title" | "numbers" | "note" | "notice";
  readonly top: number;
}

export interface Layout {
  readonly width: number;
  /** More than was asked for, where the panels would not fit. */
  readonly height: number;
  readonly header: readonly HeaderLine[];
  readonly panels: readonly PanelLayout[];
}

export const fontSize = { title: 16, numbers: 15, note: 12, notice: 13, axis: 15, tick: 13, legend: 13 };
export const margin = 14;

const minPanelWidth = 300;
const minPanelHeight = 230;
const legendRowHeight = 22;
const bottomAxisHeight = 56;

/** A generous estimate, as no font can be measured where an SVG is written. */
export function textWidth(text: string, size: number): number {
  return plainText(text).length * size * 0.56;
}

export function tickLabelWidth(ticks: readonly Tick[]): number {
  return Math.max(10, ...ticks.map(({ label }) => textWidth(label, fontSize.tick)));
}

function wrap(pieces: readonly string[], joint: string, size: number, width: number): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const joined = lines.length > 0 ? lines[lines.length - 1] + joint + piece : undefined;
    if (joined !== undefined && textWidth(joined, size) <= width) lines[lines.length - 1] = joined;
    else lines.push(piece);
  }
  return lines;
}

function headerLines(
  { title, numbers = [], notes = [], notices = [] }: Figure,
  width: number,
): { lines: HeaderLine[]; bottom: number } {
  const lines: HeaderLine[] = [];
  let top = margin;
  const add = (kind: HeaderLine["kind"], pieces: readonly string[], joint: string): void => {
    for (const text of wrap(pieces, joint, fontSize[kind], width)) {
      lines.push({ kind, text, top });
      top += 1.5 * fontSize[kind];
    }
  };
  add("title", [title], "");
  add(
    "numbers",
    numbers.map(({ label, text }) => `${label} = ${text}`),
    "\u2003\u2003",
  );
  for (const note of notes) add("note", note.split(" "), " ");
  for (const notice of notices) add("notice", `⚠ ${notice}`.split(" "), " ");
  return { lines, bottom: top };
}

export function layOut(figure: Figure, view: View, width: number, height: number): Layout {
  const innerWidth = width - 2 * margin;
  const { lines, bottom } = headerLines(figure, innerWidth);
  const count = figure.panels.length;
  const prefersStack = count === 2 && height - bottom > 0.8 * width;
  const mostColumns = count > 4 && innerWidth >= 3.6 * minPanelWidth ? 3 : count > 1 && !prefersStack ? 2 : 1;
  const columns = Math.max(1, Math.min(mostColumns, Math.floor(innerWidth / minPanelWidth)));
  const rows = Math.ceil(count / columns);
  const cellWidth = (innerWidth + margin) / columns - margin;
  const cellHeight = Math.min(Math.max(minPanelHeight, (height - bottom) / rows), 1.1 * cellWidth);
  const panels = figure.panels.map((panel, index) => {
    const left = margin + (index % columns) * (cellWidth + margin);
    const cell = { left, top: bottom + Math.floor(index / columns) * cellHeight, width: cellWidth, height: cellHeight };
    return layOutPanel(panel, panelScales(panel, view, index), cell);
  });
  return { width, height: Math.ceil(bottom + rows * cellHeight), header: lines, panels: alignColumns(panels, columns) };
}

function layOutPanel(panel: Panel, scales: PanelScales, cell: Box): PanelLayout {
  const tickCount = Math.max(3, Math.min(8, cell.height / 60));
  const [y, rightY] = [scales.y, scales.rightY].map((scale) => (scale ? ticksOf(scale, tickCount) : []));
  const left = tickLabelWidth(y) + 34;
  const right = scales.rightY ? tickLabelWidth(rightY) + 34 : 10;
  const width = Math.max(40, cell.width - left - right);
  const entries = panel.series.map(({ label }) => `${" ".repeat(5)}${label}`);
  const legendHeight =
    legendRowHeight * Math.min(4, Math.max(1, wrap(entries, "", fontSize.legend, width + right).length)) + 8;
  const roomy = ticksOf(scales.x, Math.max(3, Math.min(9, width / 70)));
  const x = roomy.length * (tickLabelWidth(roomy) + 12) > width ? ticksOf(scales.x, Math.max(2, width / 150)) : roomy;
  const plot = {
    left: cell.left + left,
    top: cell.top + legendHeight,
    width,
    height: Math.max(40, cell.height - legendHeight - bottomAxisHeight),
  };
  return { panel, scales, ticks: { x, y, rightY }, plot, legendTop: cell.top + 6 };
}

/** Panels above one another share their left and right edges. */
function alignColumns(panels: readonly PanelLayout[], columns: number): PanelLayout[] {
  return panels.map((panel, index) => {
    const plots = panels.filter((_, other) => other % columns === index % columns).map(({ plot }) => plot);
    const left = Math.round(Math.max(...plots.map((plot) => plot.left)));
    const right = Math.round(Math.min(...plots.map((plot) => plot.left + plot.width)));
    return {
      ...panel,
      plot: { left, width: right - left, top: Math.round(panel.plot.top), height: Math.round(panel.plot.height) },
    };
  });
}
