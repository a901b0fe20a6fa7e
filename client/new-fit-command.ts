import * as vscode from "vscode";
import { parseReal } from "../src-core/formats/fortran-number.js";
import { asPlainMessage, JobProcess, showFailure, withCancellableProgress } from "./job-process.js";
import { chosenFile } from "./preview-editor.js";

async function askTemperatureK(): Promise<number | undefined> {
  const read = (text: string): number => parseReal(text.replace(/k$/i, "").trim()) ?? NaN;
  const answer = await vscode.window.showInputBox({
    title: "New Fit from Dispersion",
    prompt: "The temperature of the measurement, in kelvin",
    validateInput: (text) => (read(text) > 0 && read(text) < Infinity ? undefined : "Enter a positive number."),
  });
  return answer === undefined ? undefined : read(answer);
}

/** The command's arguments are the data file and the temperature; it asks for those that are missing. */
export function newFitCommand(workerFile: string): vscode.Disposable {
  return vscode.commands.registerCommand("migdal.newFit", async (argument?: unknown, givenTemperatureK?: unknown) => {
    const uri = await chosenFile(argument, "Fit This Dispersion");
    const temperatureK = uri && (typeof givenTemperatureK === "number" ? givenTemperatureK : await askTemperatureK());
    if (!uri || temperatureK === undefined) return;
    const process = new JobProcess(workerFile);
    try {
      const request = { dataFile: uri.fsPath, temperatureK };
      const { file, notes } = await withCancellableProgress("Migdal: finding the bare band", process, () =>
        process.call("newFit", request),
      );
      const { document } = await vscode.window.showTextDocument(vscode.Uri.file(file));
      await vscode.languages.setTextDocumentLanguage(document, "migdal-conf3");
      void vscode.window.showInformationMessage(asPlainMessage(notes.join(" ")));
      await vscode.commands.executeCommand("migdal.run", document.uri);
    } catch (error) {
      showFailure(error);
    } finally {
      process.dispose();
    }
  });
}
