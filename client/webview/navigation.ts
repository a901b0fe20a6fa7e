// Zoom and pan, by mouse and by keyboard.
import type { PanelLayout } from "../../src-core/figures/chart/layout.js";
import { panelScales, type PanelScales } from "../../src-core/figures/chart/view.js";
import type { Plot } from "./plot.js";

export interface Place {
  readonly index: number;
  readonly panel: PanelLayout;
  /** Fractions of the axes, from the lower left. */
  readonly across: number;
  readonly up: number;
}

type Interval = readonly [from: number, to: number];

export function placeOf(plot: Plot, { clientX, clientY }: MouseEvent): Place | undefined {
  const origin = plot.canvas.getBoundingClientRect();
  return plot.layout?.panels
    .map((panel, index) => ({
      index,
      panel,
      across: (clientX - origin.left - panel.plot.left) / panel.plot.width,
      up: 1 - (clientY - origin.top - panel.plot.top) / panel.plot.height,
    }))
    .find(({ across, up }) => across >= 0 && across <= 1 && up >= 0 && up <= 1);
}

function showPart(plot: Plot, index: number, scales: PanelScales, across: Interval, up: Interval): void {
  plot.changePanel(index, {
    ranges: { x: scales.x.between(...across), y: scales.y.between(...up), rightY: scales.rightY?.between(...up) },
  });
}

const about = (centre: number, factor: number): Interval => [centre * (1 - factor), centre + (1 - centre) * factor];
const shifted = (shift: number): Interval => [shift, 1 + shift];

const keyMoves: Readonly<Record<string, readonly [Interval, Interval]>> = {
  "+": [about(0.5, 0.8), about(0.5, 0.8)],
  "=": [about(0.5, 0.8), about(0.5, 0.8)],
  "-": [about(0.5, 1.25), about(0.5, 1.25)],
  ArrowLeft: [shifted(-0.1), shifted(0)],
  ArrowRight: [shifted(0.1), shifted(0)],
  ArrowUp: [shifted(0), shifted(0.1)],
  ArrowDown: [shifted(0), shifted(-0.1)],
};

export function enableNavigation(plot: Plot): void {
  const { canvas } = plot;
  let keyboardPanel = 0;
  // Several events can arrive within one frame, so the scales come from the view and not from the last drawing.
  const scalesNow = ({ index, panel }: Pick<Place, "index" | "panel">): PanelScales =>
    panelScales(panel.panel, plot.view, index);

  canvas.addEventListener(
    "wheel",
    (event) => {
      const place = placeOf(plot, event);
      // Where the panels overflow the page, the plain wheel is needed to reach them.
      const scrolls = plot.overflows && !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
      if (!place || scrolls) return;
      event.preventDefault();
      const factor = Math.exp(Math.max(-0.5, Math.min(0.5, (event.deltaY || event.deltaX) / 400)));
      showPart(
        plot,
        place.index,
        scalesNow(place),
        about(place.across, event.altKey ? 1 : factor),
        about(place.up, event.shiftKey ? 1 : factor),
      );
    },
    { passive: false, capture: true },
  );

  canvas.addEventListener("pointerdown", (down) => {
    const place = placeOf(plot, down);
    if (!place || down.button !== 0) return;
    keyboardPanel = place.index;
    const scales = scalesNow(place);
    const { width, height } = place.panel.plot;
    canvas.setPointerCapture(down.pointerId);
    canvas.onpointermove = ({ clientX, clientY }) =>
      showPart(
        plot,
        place.index,
        scales,
        shifted((down.clientX - clientX) / width),
        shifted((clientY - down.clientY) / height),
      );
  });
  canvas.addEventListener("lostpointercapture", () => (canvas.onpointermove = null));

  canvas.addEventListener("dblclick", (event) => {
    const place = placeOf(plot, event);
    if (place) plot.changePanel(place.index, { ranges: undefined });
  });

  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const panels = plot.layout?.panels ?? [];
    if (event.key === "0") plot.resetZoom();
    if (/^[1-9]$/.test(event.key) && panels[Number(event.key) - 1]) keyboardPanel = Number(event.key) - 1;
    const panel = panels[keyboardPanel];
    if (!Object.hasOwn(keyMoves, event.key) || !panel) return;
    event.preventDefault();
    showPart(plot, keyboardPanel, scalesNow({ index: keyboardPanel, panel }), ...keyMoves[event.key]);
  });
}
