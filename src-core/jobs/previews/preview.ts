// What a file of numbers is, and its figure.
import path from "node:path";
import { columnsOf, columnsPanel, defaultChoice } from "../../figures/columns.js";
import { plainText, type Figure } from "../../figures/figure.js";
import { maxTableBytes, readTable } from "../../formats/table.js";
import { extent } from "../../numerics/vector.js";
import { readSource } from "../disk.js";
import { tableFormats } from "./registry.js";

export interface Inspection {
  readonly format: string;
  readonly title: string;
  readonly rows?: number;
  readonly columns?: readonly { name: string; unit?: string; min: number; max: number }[];
  readonly results: Readonly<Record<string, unknown>>;
  readonly warnings: readonly string[];
}

export function previewFile(file: string): { inspection: Inspection; figure: Figure } {
  const name = path.basename(file);
  const table = readTable(readSource(file, maxTableBytes).text, file);
  const format = tableFormats.find((candidate) => candidate.matches(name, table));
  const description = format?.describe(table);
  const columns = columnsOf(table, description?.axes);
  const warnings = table.problems.map(({ line, message }) => `Line ${line} is left out: ${message}.`);
  return {
    inspection: {
      format: format?.id ?? "table",
      title: format?.title ?? "Columns of numbers",
      rows: table.lines.length,
      columns: columns.all.map(({ label, unit, values }) => {
        const [min, max] = extent(values);
        return { name: plainText(label), unit, min, max };
      }),
      results: description?.results ?? {},
      warnings,
    },
    figure: {
      title: name,
      panels: description?.panels ?? [columnsPanel(columns, defaultChoice(columns))],
      numbers: description?.numbers,
      notices: warnings.length > 3 ? [...warnings.slice(0, 2), "More lines are left out."] : warnings,
      columns,
    },
  };
}
