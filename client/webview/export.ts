import { init } from "../../src-core/figures/chart/echarts.js";
import { layOut } from "../../src-core/figures/chart/layout.js";
import { chartOption } from "../../src-core/figures/chart/option.js";
import { figureSvg } from "../../src-core/figures/chart/svg.js";
import type { Theme } from "../../src-core/figures/chart/theme.js";
import { visibleFigure } from "../../src-core/figures/chart/view.js";
import { figureCsv } from "../../src-core/figures/csv.js";
import { canvasMedium } from "./medium.js";
import type { ExportFormat } from "./messages.js";
import type { Plot } from "./plot.js";

/** Enough for a projector or a printed page. */
const pngPixelRatio = 3;

/** The figure as it is on the screen: its zoom, scales and visible series. */
export function exported({ figure, view, layout }: Plot, format: ExportFormat, theme: Theme): Uint8Array | undefined {
  if (!figure || !layout) return undefined;
  const visible = visibleFigure(figure, view);
  if (format === "csv") return new TextEncoder().encode(figureCsv(visible));
  if (format === "svg") return new TextEncoder().encode(figureSvg(visible, view, theme, layout.width, layout.height));
  const page = layOut(visible, view, layout.width, layout.height);
  const canvas = document.createElement("canvas");
  const chart = init(canvas, undefined, { width: page.width, height: page.height, devicePixelRatio: pngPixelRatio });
  chart.setOption(chartOption(page, view, theme, canvasMedium(pngPixelRatio)));
  const base64 = canvas.toDataURL("image/png").split(",")[1];
  chart.dispose();
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}
