// Any file: an input that Migdal knows, or numbers.
import path from "node:path";
import type { Figure } from "../figures/figure.js";
import { decodeText } from "../formats/text.js";
import { recogniseLanguage } from "../languages/registry.js";
import { Source } from "../languages/source.js";
import { checkFile } from "./check.js";
import { readHead } from "./disk.js";
import { previewFile, type Inspection } from "./previews/preview.js";
import { runInput } from "./run.js";

function inputTitle(file: string): string | undefined {
  return recogniseLanguage(new Source(path.basename(file), decodeText(readHead(file, 65536)).text))?.title;
}

export function inspectFile(file: string): Inspection {
  const title = inputTitle(file);
  if (!title) return previewFile(file).inspection;
  const { language, release, diagnostics } = checkFile(file);
  const count = (severity: string): number => diagnostics.filter((found) => found.severity === severity).length;
  return {
    format: language ?? "text",
    title: `${title} input`,
    results: { release: release?.id, errors: count("error"), warnings: count("warning") },
    warnings: [],
  };
}

/** The figure that the editor shows: a preview or, for an input, its result, of which nothing is saved. */
export function figureOf(file: string): { figure: Figure; converged: boolean } {
  if (!inputTitle(file)) return { figure: previewFile(file).figure, converged: true };
  const { figure, converged } = runInput({ file });
  return { figure: figure(), converged };
}
