// The code lenses: Run and its kin, and λ, ω_log and Tc as the user types.
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { JobError, JobProcess } from "./job-process.js";
import { requestFor } from "./run-request.js";

export const spectrumSelector: vscode.DocumentSelector = {
  scheme: "file",
  pattern: "**/*{a2f,a2F,A2F,alpha2f,alpha2F,ALPHA2F}*",
};

/** An older Tc search that takes longer than this is not waited for. */
const patienceMs = 1000;

function lens({ uri }: vscode.TextDocument, title: string, command: string): vscode.CodeLens {
  return new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), { title, command, arguments: [uri] });
}

export function registerLenses(workerFile: string): vscode.Disposable {
  const process = new JobProcess(workerFile);
  const changed = new vscode.EventEmitter<void>();
  let latest: { uri: string; done: Promise<unknown> } | undefined;

  async function headline(document: vscode.TextDocument, token: vscode.CancellationToken): Promise<string | undefined> {
    const uri = document.uri.toString();
    for (let awaited; latest !== awaited;) {
      awaited = latest;
      await (latest?.uri === uri ? Promise.race([latest.done, sleep(patienceMs)]) : latest?.done);
    }
    if (token.isCancellationRequested) return undefined;
    const found = process.call("headline", requestFor(document)).catch((error) => {
      if (!(error instanceof JobError)) return undefined;
      return error.failure.kind === "ambiguous-unit" ? "No Tc yet: the unit is unclear" : "No Tc yet: Run says why";
    });
    latest = { uri, done: found };
    return found;
  }

  async function eliashbergLenses(
    document: vscode.TextDocument,
    token: vscode.CancellationToken,
  ): Promise<vscode.CodeLens[]> {
    // Most EPW inputs are not for this solver, and need not start its process.
    if (document.languageId === "migdal-epw" && !/\bliso\b/i.test(document.getText())) return [];
    const text = await headline(document, token);
    if (!text) return [];
    return [
      lens(document, "$(play) Run", "migdal.run"),
      lens(document, text, "migdal.run"),
      lens(document, "μ* from Measured Tc", "migdal.muStarForTc"),
    ];
  }

  const inputs = ["migdal-epw", "migdal-isome"].map((language) => ({ language, scheme: "file" }));
  const fitLenses = (document: vscode.TextDocument): vscode.CodeLens[] => [
    lens(document, "$(play) Run", "migdal.run"),
    lens(document, "Fit Bare Band", "migdal.fitBareBand"),
    lens(document, "Tc from This Fit", "migdal.tcFromFit"),
  ];
  return vscode.Disposable.from(
    process,
    changed,
    // The saved file may be a spectrum that an input names.
    vscode.workspace.onDidSaveTextDocument(() => changed.fire()),
    vscode.languages.registerCodeLensProvider(
      { language: "migdal-conf3", scheme: "file" },
      { provideCodeLenses: fitLenses },
    ),
    vscode.languages.registerCodeLensProvider([...inputs, spectrumSelector].flat(), {
      provideCodeLenses: eliashbergLenses,
      onDidChangeCodeLenses: changed.event,
    }),
  );
}
