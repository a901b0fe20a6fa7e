import type { Scene } from "./scene.js";

/** A plain description of a plot. The webview and the SVG writer both draw it. */
export interface Figure {
  readonly title: string;
  readonly panels: readonly Panel[];
  /** The headline values, shown above the panels. */
  readonly numbers?: readonly { readonly label: string; readonly text: string }[];
  /** How the input was read. */
  readonly notes?: readonly string[];
  /** What the reader must know before trusting the plot. */
  readonly notices?: readonly string[];
  /** The file's columns, from which the reader may choose others. */
  readonly columns?: Columns;
  readonly slider?: Slider;
  /** Drawn beside the panels. */
  readonly scene?: Scene;
  /** Shown below the panels. */
  readonly tables?: readonly FigureTable[];
}

export interface FigureTable {
  readonly title: string;
  readonly headings: readonly string[];
  /** A row with a flag stands out, and the flag says why. */
  readonly rows: readonly { readonly cells: readonly string[]; readonly flag?: string }[];
}

/** A value that the reader may change, to get a new figure. */
export interface Slider {
  readonly label: string;
  readonly value: number;
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

export interface Panel {
  readonly title?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly rightY?: Axis;
  readonly series: readonly Series[];
  /** Drawn behind the series. */
  readonly map?: ColourMap;
  /** What the colours of the map and the series' shades mean. It gets a colour bar. */
  readonly colourAxis?: Axis;
  readonly guides?: readonly Guide[];
  /** One unit is as long on x as on y. */
  readonly isIsometric?: boolean;
}

/** Values on an even grid, row by row from the least y, with x running fastest. NaN is left blank. */
export interface ColourMap {
  readonly columns: number;
  readonly rows: number;
  /** The centres of the first and last cells. */
  readonly x: readonly [number, number];
  readonly y: readonly [number, number];
  readonly values: Float64Array;
}

/** A line across the panel at one value of an axis, or with `to` a shaded band. */
export interface Guide {
  readonly axis: "x" | "y";
  readonly at: number;
  readonly to?: number;
  readonly label?: string;
  readonly colour?: number | "neutral";
  /** In a result view, dragging the line writes its value into the input under this key. */
  readonly setting?: string;
}

export interface Axis {
  /** `E_{F}` has a subscript. */
  readonly label: string;
  readonly unit?: string;
  readonly isLog?: boolean;
  readonly includesZero?: boolean;
  /** Ticks fall on whole numbers only. */
  readonly isCount?: boolean;
  /** What is shown at first; by default all the data. */
  readonly range?: readonly [number, number];
  /** Named places, such as symmetry points, instead of numbers. Each gets a line. */
  readonly ticks?: readonly { readonly at: number; readonly label: string }[];
}

export interface Series {
  /** Series of one label share an entry in the legend; an empty label has none. */
  readonly label: string;
  /** "filled" closes each unbroken run of points into a shape. */
  readonly style: "line" | "dashed" | "points" | "filled";
  readonly x: Float64Array;
  /** A NaN breaks a line. */
  readonly y: Float64Array;
  /** ± this: bars on points, a band around a line. */
  readonly error?: Float64Array;
  /** For points: a value for each, shown as its colour. */
  readonly shades?: Float64Array;
  readonly onRightAxis?: boolean;
  /** A place in the theme's palette; by default the series' place in its panel. */
  readonly colour?: number | "neutral";
}

export interface Column extends Axis {
  readonly values: Float64Array;
}

export interface Columns {
  readonly all: readonly Column[];
  /** The rows at which a new curve starts. */
  readonly curveStarts: readonly number[];
}

export function axisTitle({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}

/** A label without its markup. */
export function plainText(label: string): string {
  return label.replace(/_\{([^{}]*)\}/g, "$1");
}
