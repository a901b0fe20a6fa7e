import { axisTitle, plainText, type Figure, type Panel, type Series } from "./figure.js";

/** A spreadsheet runs a cell that starts like a formula, so such a name gets a leading apostrophe. */
function textCell(text: string): string {
  const inert = /^[\s]*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function panelColumns(panel: Panel): { name: string; values: Float64Array }[] {
  return panel.series.flatMap((series: Series, index) => {
    const axis = series.onRightAxis && panel.rightY ? panel.rightY : panel.y;
    const isNamedByAxis =
      series.label.startsWith(axis.label) || axis.label.startsWith(series.label) || axis.label === "value";
    const name = axisTitle({ label: isNamedByAxis ? series.label : `${axis.label} ${series.label}`, unit: axis.unit });
    return [
      ...(series.x === panel.series[index - 1]?.x ? [] : [{ name: axisTitle(panel.x), values: series.x }]),
      { name: name.replace(" ± 1σ", ""), values: series.y },
      ...(series.error ? [{ name: `error of ${name.replace(" ± 1σ", "")}`, values: series.error }] : []),
    ];
  });
}

/** Every plotted point at full precision. Each series stands to the right of its x column. */
export function figureCsv({ panels }: Figure): string {
  const columns = panels.flatMap(panelColumns);
  const rowCount = Math.max(0, ...columns.map(({ values }) => values.length));
  const rows = Array.from({ length: rowCount }, (_, row) =>
    columns.map(({ values }) => (Number.isFinite(values[row]) ? values[row] : "")).join(","),
  );
  return [columns.map(({ name }) => textCell(plainText(name))).join(","), ...rows, ""].join("\n");
}
