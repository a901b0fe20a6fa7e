// What the reader has changed about a figure: zoom, scales and hidden series.
import { extent } from "../../numerics/vector.js";
import type { Axis, Figure, Panel, Series } from "../figure.js";

export type Range = readonly [number, number];
export type AxisName = "x" | "y" | "rightY";

export interface PanelView {
  readonly ranges?: Partial<Record<AxisName, Range>>;
  /** Labels of series. */
  readonly hidden?: readonly string[];
}

export interface View {
  readonly logX?: boolean;
  readonly logY?: boolean;
  readonly panels?: readonly (PanelView | undefined)[];
}

/** One axis as it is drawn. */
export class Scale {
  constructor(
    readonly axis: Axis,
    readonly range: Range,
    readonly isLog: boolean,
  ) {}

  /** 0 at the low end and 1 at the high end. */
  fractionOf(value: number): number {
    const [low, high] = this.range;
    return this.isLog ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  }

  valueAt(fraction: number): number {
    const [low, high] = this.range;
    return this.isLog ? low * (high / low) ** fraction : low + fraction * (high - low);
  }

  /** The range between two fractions of this one, or this one where doubles cannot hold that. */
  between(from: number, to: number): Range {
    const [low, high] = [this.valueAt(from), this.valueAt(to)];
    const isSound = Number.isFinite(high - low) && high - low > 1e-11 * Math.abs(high) && (!this.isLog || low > 1e-300);
    return isSound ? [low, high] : this.range;
  }
}

export interface PanelScales {
  readonly x: Scale;
  readonly y: Scale;
  readonly rightY?: Scale;
}

export function visibleSeries(panel: Panel, view: PanelView | undefined): Series[] {
  return panel.series.filter(({ label }) => !view?.hidden?.includes(label));
}

/** Without the hidden series; the others keep their colours. */
export function visibleFigure(figure: Figure, view: View): Figure {
  const panels = figure.panels.map((panel, index) => {
    const series = panel.series.map((own, place) => ({ ...own, colour: own.colour ?? place }));
    return { ...panel, series: visibleSeries({ ...panel, series }, view.panels?.[index]) };
  });
  return { ...figure, panels };
}

export function panelScales(panel: Panel, view: View, index: number): PanelScales {
  const own = view.panels?.[index];
  const shown = visibleSeries(panel, own);
  const scale = (name: AxisName, axis: Axis, isLog: boolean, values: () => Float64Array[]): Scale =>
    new Scale(axis, own?.ranges?.[name] ?? fittedRange(values(), axis, isLog, name === "x" ? 0.015 : 0.05), isLog);
  const vertical = (name: AxisName, axis: Axis): Scale =>
    scale(name, axis, view.logY ?? axis.isLog ?? false, () =>
      shown.filter(({ onRightAxis = false }) => onRightAxis === (name === "rightY")).flatMap(verticalReach),
    );
  return {
    x: scale("x", panel.x, view.logX ?? panel.x.isLog ?? false, () => [...new Set(shown.map(({ x }) => x))]),
    y: vertical("y", panel.y),
    rightY: panel.rightY && vertical("rightY", panel.rightY),
  };
}

/** An error bar does not pull the axis below zero where the values themselves are not. */
function verticalReach({ y, error }: Series): Float64Array[] {
  if (!error) return [y];
  return [
    y,
    y.map((value, i) => value + error[i]),
    y.map((value, i) => (value >= 0 && value < error[i] ? NaN : value - error[i])),
  ];
}

function fittedRange(arrays: readonly Float64Array[], axis: Axis, isLog: boolean, padding: number): Range {
  const [least, greatest] = extent(
    arrays.flatMap((values) => extent(isLog ? values.filter((value) => value > 0) : values)),
  );
  if (least > greatest) return isLog ? [1, 10] : [0, 1];
  if (isLog) {
    // Underflowing tails would squeeze everything of interest into a sliver.
    const bottom = Math.max(least, 1e-16 * greatest);
    const factor = greatest > bottom ? (greatest / bottom) ** padding : 2;
    return [bottom / factor, greatest * factor];
  }
  const low = axis.includesZero ? Math.min(least, 0) : least;
  const high = axis.includesZero ? Math.max(greatest, 0) : greatest;
  const margin = high > low ? padding * (high - low) : Math.abs(high) / 10 || 1;
  return [low === 0 && high > 0 ? 0 : low - margin, high + margin];
}
