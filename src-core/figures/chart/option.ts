// A laid-out figure as an ECharts option.
import type {
  CustomSeriesOption,
  EChartsOption,
  LegendComponentOption,
  SeriesOption,
  XAXisComponentOption,
} from "echarts";
import { axisTitle, plainText, type Series } from "../figure.js";
import { fontSize, margin, tickLabelWidth, type Layout, type PanelLayout } from "./layout.js";
import { fontFamily, type Theme } from "./theme.js";
import { gap, linePoints, markerPoints } from "./thin.js";
import type { Tick } from "./ticks.js";
import { visibleSeries, type Scale, type View } from "./view.js";

/** How a label with subscripts such as `E_{F}` is handed to ECharts. */
export interface Markup {
  text(label: string): string;
  rich(size: number): Record<string, object> | undefined;
}

/** ECharts' rich text, which needs measured fonts. Any other brace could be markup there, so it becomes a look-alike. */
export const richMarkup: Markup = {
  text: (label) =>
    label.replace(/_\{([^{}]*)\}|[{}]/g, (match, subscript?: string) =>
      subscript === undefined ? (match === "{" ? "｛" : "｝") : `{sub|${subscript}}`,
    ),
  rich: (size) => ({
    sub: { fontSize: Math.round(0.72 * size), fontFamily, padding: [Math.round(0.5 * size), 0, 0, 0] },
  }),
};

/** Series names are shared by all legends, so each carries its place. */
function seriesName(panelIndex: number, seriesIndex: number): string {
  return `${panelIndex}:${seriesIndex}`;
}

export function parseSeriesName(name: string): { panelIndex: number; seriesIndex: number } {
  const [panelIndex, seriesIndex] = name.split(":").map(Number);
  return { panelIndex, seriesIndex };
}

export function chartOption(layout: Layout, view: View, theme: Theme, markup: Markup): EChartsOption {
  const { panels } = layout;
  const axis = axisOption.bind(undefined, theme, markup);
  const headerColours = { title: theme.text, numbers: theme.text, note: theme.neutral, notice: theme.warning };
  return {
    animation: false,
    backgroundColor: theme.background,
    textStyle: { fontFamily, color: theme.text },
    graphic: layout.header.map(({ text, kind, top }) => ({
      type: "text",
      silent: true,
      x: margin,
      y: top,
      style: {
        text: markup.text(text),
        fill: headerColours[kind],
        fontFamily,
        fontSize: fontSize[kind],
        fontWeight: kind === "title" ? 600 : 400,
        rich: markup.rich(fontSize[kind]),
      },
    })),
    grid: panels.map(({ plot }) => ({
      ...plot,
      show: true,
      borderColor: theme.text,
      borderWidth: 1,
      outerBoundsMode: "none",
    })),
    xAxis: panels.map(({ scales, ticks }, index) => axis(scales.x, ticks.x, { gridIndex: index, nameGap: 30 })),
    yAxis: panels.flatMap(({ scales, ticks }, gridIndex) => {
      const nameGap = (labels: readonly Tick[]): number => tickLabelWidth(labels) + 15;
      const right = { gridIndex, position: "right", nameGap: nameGap(ticks.rightY), splitLine: { show: false } };
      const left = axis(scales.y, ticks.y, { gridIndex, nameGap: nameGap(ticks.y) });
      return [left, scales.rightY ? axis(scales.rightY, ticks.rightY, right) : { gridIndex, show: false }];
    }) as EChartsOption["yAxis"],
    legend: panels.map((panel, index) => legendOption(panel, index, view, theme)),
    series: panels.flatMap((panel, index) => panelSeries(panel, index, view, theme)),
  };
}

/** Every axis runs from 0 to 1 for ECharts: `Scale` does the mapping, so that log and linear axes behave alike. */
function axisOption(
  theme: Theme,
  markup: Markup,
  scale: Scale,
  ticks: readonly Tick[],
  placement: object,
): XAXisComponentOption {
  const customValues = ticks.map(({ value }) => Math.max(0, Math.min(1, scale.fractionOf(value))));
  const labelAt = (fraction: number): string =>
    ticks[customValues.findIndex((at) => Math.abs(at - fraction) < 1e-6)]?.label ?? "";
  return {
    type: "value",
    min: 0,
    max: 1,
    name: markup.text(axisTitle(scale.axis)),
    nameLocation: "middle",
    nameMoveOverlap: false,
    nameTextStyle: { color: theme.text, fontSize: fontSize.axis, rich: markup.rich(fontSize.axis) },
    axisLine: { show: true, onZero: false, lineStyle: { color: theme.text } },
    axisTick: { show: true, inside: true, customValues },
    axisLabel: { color: theme.text, fontSize: fontSize.tick, customValues, formatter: labelAt },
    splitLine: { lineStyle: { color: theme.gridLine } },
    ...placement,
  };
}

const legendIcons = {
  filled: "rect",
  points: "circle",
  line: "path://M0,0h20v2.5h-20z",
  dashed: "path://M0,0h5v2h-5zM7.5,0h5v2h-5zM15,0h5v2h-5z",
};

function legendOption(
  { panel, plot, legendTop }: PanelLayout,
  index: number,
  view: View,
  theme: Theme,
): LegendComponentOption {
  const shown = visibleSeries(panel, view.panels?.[index]);
  return {
    type: panel.series.length > 16 ? "scroll" : "plain",
    left: plot.left,
    top: legendTop,
    width: plot.width + 40,
    padding: 0,
    itemGap: 9,
    itemWidth: 20,
    itemHeight: 8,
    inactiveColor: `${theme.neutral}70`,
    inactiveBorderWidth: 0,
    textStyle: { color: theme.text, fontSize: fontSize.legend },
    pageTextStyle: { color: theme.text },
    data: panel.series.map(({ style }, place) => ({ name: seriesName(index, place), icon: legendIcons[style] })),
    selected: Object.fromEntries(
      panel.series.map((series, place) => [seriesName(index, place), shown.includes(series)]),
    ),
    formatter: (name) => plainText(panel.series[parseSeriesName(name).seriesIndex].label),
  };
}

function panelSeries({ panel, scales, plot }: PanelLayout, index: number, view: View, theme: Theme): SeriesOption[] {
  const shown = visibleSeries(panel, view.panels?.[index]);
  return panel.series.flatMap((series, place): SeriesOption[] => {
    const yScale = series.onRightAxis && scales.rightY ? scales.rightY : scales.y;
    const { colour = place, style } = series;
    const color = colour === "neutral" ? theme.neutral : theme.palette[colour % theme.palette.length];
    const select = style === "points" ? markerPoints : linePoints;
    const rows = shown.includes(series) ? select(series, scales.x, yScale, plot.width, plot.height) : [];
    const at = (row: number, offset = 0): [number, number] => [
      scales.x.fractionOf(series.x[row]),
      yScale.fractionOf(series.y[row] + offset),
    ];
    const data = rows.map((row) => (row === gap ? [NaN, NaN] : at(row)));
    const common = { name: seriesName(index, place), xAxisIndex: index, yAxisIndex: 2 * index, silent: true, color };
    const drawn: SeriesOption =
      style === "points"
        ? {
            ...common,
            type: "scatter",
            data,
            symbolSize: rows.length > 500 ? 3 : 6,
            large: rows.length > 5000,
            progressive: 0,
            itemStyle: { opacity: 1 },
            z: 3,
          }
        : {
            ...common,
            type: "line",
            data,
            showSymbol: false,
            lineStyle: { width: style === "line" ? 2 : 1.5, type: style === "line" ? "solid" : [6, 4] },
            z: 4,
          };
    return series.error ? [drawn, { ...common, ...errorMarks(series, rows, at, color) }] : [drawn];
  });
}

/** Bars on points, or a band around a line. */
function errorMarks(
  { style, error = new Float64Array() }: Series,
  rows: readonly number[],
  at: (row: number, offset: number) => [number, number],
  color: string,
): CustomSeriesOption {
  // On a log axis an error may reach below zero, which is below any frame.
  const end = (row: number, sign: number): [number, number] => {
    const [across, up] = at(row, sign * error[row]);
    return [across, Math.max(-1, Number.isNaN(up) ? -1 : up)];
  };
  const sound = rows.filter((row) => row !== gap && Number.isFinite(error[row]));
  return {
    type: "custom",
    clip: true,
    z: 2,
    data: [[0.5, 0.5]],
    renderItem(_, api) {
      const [lows, highs] = [-1, 1].map((sign) => sound.map((row) => api.coord(end(row, sign))));
      if (style !== "points")
        return {
          type: "polygon",
          shape: { points: [...lows, ...highs.reverse()] },
          style: { fill: color, opacity: 0.22 },
        };
      const bars = lows.map(([x, low], i) => `M${x} ${low}V${highs[i][1]}M${x - 2} ${low}h4M${x - 2} ${highs[i][1]}h4`);
      return {
        type: "path",
        shape: { pathData: bars.join("") },
        style: { stroke: color, fill: "none", lineWidth: 1, opacity: 0.7 },
      };
    },
  };
}
