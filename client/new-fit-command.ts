import * as vscode from "vscode";
import { askKelvin } from "./ask.js";
import { asPlainMessage, JobProcess, showFailure, withCancellableProgress } from "./job-process.js";
import { chosenFile } from "./preview-editor.js";

/** The command's arguments are the data file and the temperature; it asks for those that are missing. */
export function newFitCommand(workerFile: string): vscode.Disposable {
  return vscode.commands.registerCommand("migdal.newFit", async (argument?: unknown, givenTemperatureK?: unknown) => {
    const uri = await chosenFile(argument, "Fit This Dispersion");
    const temperatureK =
      uri && (await askKelvin(givenTemperatureK, "New Fit from Dispersion", "The temperature of the measurement"));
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
