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
  readonly x: Axis;
  readonly y: Axis;
  readonly rightY?: Axis;
  readonly series: readonly Series[];
}

export interface Axis {
  /** `E_{F}` has a subscript. */
  readonly label: string;
  readonly unit?: string;
  readonly isLog?: boolean;
  readonly includesZero?: boolean;
}

export interface Series {
  readonly label: string;
  readonly style: "line" | "dashed" | "points";
  readonly x: Float64Array;
  /** A NaN breaks a line. */
  readonly y: Float64Array;
  /** ± this: bars on points, a band around a line. */
  readonly error?: Float64Array;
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
