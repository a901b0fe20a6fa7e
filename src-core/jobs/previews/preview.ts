// What a file of numbers is, and its figure.
import path from "node:path";
import { columnsOf, columnsPanel, defaultChoice } from "../../figures/columns.js";
import { plainText, type Figure } from "../../figures/figure.js";
import { FileError } from "../../formats/file-error.js";
import { readTable } from "../../formats/table.js";
import { extent } from "../../numerics/vector.js";
import { viewFile } from "./file-format.js";
import { fileFormats, tableFormats } from "./registry.js";
import { previewSpectrum } from "./spectrum.js";

export interface Inspection {
  readonly format: string;
  readonly title: string;
  readonly rows?: number;
  readonly columns?: readonly { name: string; unit?: string; min: number; max: number }[];
  readonly results: Readonly<Record<string, unknown>>;
  readonly warnings: readonly string[];
}

export interface Preview {
  readonly inspection: Inspection;
  readonly figure: Figure;
  /** The absolute paths on whose change the preview should be made again. Some may not exist yet. */
  readonly dependencies: readonly string[];
}

/** One file, one folder, or several files of one kind. */
export function previewPaths(paths: readonly string[]): Preview {
  return { ...previewFile(paths[0]), dependencies: paths.map((file) => path.resolve(file)) };
}

function preview(
  format: string,
  title: string,
  results: Inspection["results"],
  figure: Figure,
): Omit<Preview, "dependencies"> {
  const all = figure.columns?.all ?? [];
  const columns = all.map(({ label, unit, values }) => {
    const [min, max] = extent(values);
    return { name: plainText(label), unit, min, max };
  });
  const { notices: warnings = [] } = figure;
  const notices = warnings.length > 4 ? [...warnings.slice(0, 3), "There is more; migdal inspect lists it."] : warnings;
  return {
    inspection: { format, title, rows: all[0]?.values.length, columns, results, warnings },
    figure: { ...figure, notices },
  };
}

export function previewFile(file: string): Omit<Preview, "dependencies"> {
  const viewed = viewFile(file);
  const own = fileFormats.find((candidate) => candidate.matches(viewed));
  if (own) {
    const { results, figure } = own.describe(viewed);
    return preview(own.id, own.title, results, figure);
  }
  const name = viewed.plainName;
  const text = viewed.text();
  const table = readTable(text, file);
  const format = tableFormats.find((candidate) => candidate.matches(name, table));
  const spectrum = format ? undefined : previewSpectrum(name, text);
  if (spectrum && !(spectrum instanceof FileError))
    return preview("a2f", "Eliashberg function", spectrum.results, spectrum.figure);
  const description = format?.describe(table);
  const columns = columnsOf(table, description?.axes);
  return preview(format?.id ?? "table", format?.title ?? "Columns of numbers", description?.results ?? {}, {
    title: name,
    panels: description?.panels ?? [columnsPanel(columns, defaultChoice(columns))],
    numbers: description?.numbers,
    notices: [
      ...(spectrum ? [`This is not shown as α²F: ${spectrum.reason}.`] : []),
      ...table.problems.map(({ line, message }) => `Line ${line} is left out: ${message}.`),
    ],
    columns,
  });
}
