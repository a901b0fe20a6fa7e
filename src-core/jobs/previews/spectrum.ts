// A file of α²F.
import type { Figure } from "../../figures/figure.js";
import { spectrumPanel } from "../../figures/mem.js";
import { FileError, orFileError } from "../../formats/file-error.js";
import { looksLikeSpectrum, readSpectrum } from "../../formats/spectrum.js";
import { formatNumber } from "../../numerics/format-number.js";
import { couplingMoments } from "../../solvers/moments.js";
import { spectrumNote, spectrumReading } from "../eliashberg/report.js";

export interface SpectrumPreview {
  readonly figure: Figure;
  readonly results: Readonly<Record<string, unknown>>;
}

/** Undefined for a file that is no spectrum; the reason, for one that looks like it and cannot be read as one. */
export function previewSpectrum(name: string, text: string): SpectrumPreview | FileError | undefined {
  if (!looksLikeSpectrum(name, text)) return undefined;
  const spectrum = orFileError(() => readSpectrum(text, name));
  if (spectrum instanceof FileError) return spectrum;
  const moments = couplingMoments(spectrum.omegaMeV, spectrum.a2F);
  const all = [
    { label: "ω", unit: "meV", values: spectrum.omegaMeV },
    ...spectrum.candidates.map(({ label, a2F }) => ({ label: `α²F, ${label}`, values: a2F })),
  ];
  return {
    results: { ...moments, spectrum: spectrumReading(spectrum) },
    figure: {
      title: name,
      numbers: [
        { label: "λ", text: formatNumber(moments.lambda, 4) },
        { label: "ω_{log}", text: `${formatNumber(moments.omegaLogMeV, 4)} meV` },
      ],
      notes: [spectrumNote(name, spectrum)],
      notices: spectrum.warnings,
      panels: [spectrumPanel(spectrum)],
      columns: { all, curveStarts: [] },
    },
  };
}
