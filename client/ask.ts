// Questions to the user. Each gives undefined when it is dismissed.
import * as vscode from "vscode";
import type { UnitChoice } from "../src-core/formats/energy-unit.js";
import { parseReal } from "../src-core/formats/fortran-number.js";
import { formatNumber } from "../src-core/numerics/format-number.js";

/** A command that was called with a temperature does not ask. */
export async function askKelvin(given: unknown, title: string, prompt: string): Promise<number | undefined> {
  if (typeof given === "number") return given;
  const read = (text: string): number => parseReal(text.replace(/k$/i, "").trim()) ?? NaN;
  const answer = await vscode.window.showInputBox({
    title,
    prompt: `${prompt}, in kelvin`,
    validateInput: (text) => (read(text) > 0 && read(text) < Infinity ? undefined : "Enter a positive number."),
  });
  return answer === undefined ? undefined : read(answer);
}

export async function askUnit(fileName: string, choices: readonly UnitChoice[]): Promise<string | undefined> {
  const items = choices.map(({ unit, highestMeV }) => ({
    label: unit,
    description: `the spectrum then ends at ${formatNumber(highestMeV, 3)} meV`,
  }));
  return (
    await vscode.window.showQuickPick(items, {
      title: `${fileName} does not state its unit of frequency. Which is it?`,
      ignoreFocusOut: true,
    })
  )?.label;
}
