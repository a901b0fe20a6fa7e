import * as vscode from "vscode";
import { languageIdPrefix } from "../src-core/jobs/editor-protocol.js";
import type { JobOptions } from "../src-core/jobs/job.js";
import type { FigureViews } from "./figure-views.js";
import { showFailure } from "./job-process.js";
import { ResultView, type RunReport } from "./result-view.js";

const configurationName = /^conf3.*\.ini$/i;

/** Run and Fit Bare Band, from the palette, the title bar and the code lens. */
export class RunCommands implements vscode.Disposable {
  private readonly results = new Map<string, ResultView>();
  private readonly subscriptions = vscode.Disposable.from(
    vscode.commands.registerCommand("migdal.run", (uri?: unknown) => this.run(uri, {})),
    vscode.commands.registerCommand("migdal.fitBareBand", (uri?: unknown) => this.run(uri, { fitBareBand: true })),
    vscode.languages.registerCodeLensProvider(
      { language: "migdal-conf3", scheme: "file" },
      { provideCodeLenses: lenses },
    ),
  );

  constructor(
    private readonly views: FigureViews,
    private readonly workerFile: string,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  dispose(): void {
    this.subscriptions.dispose();
    for (const result of [...this.results.values()]) result.dispose();
  }

  private async run(argument: unknown, options: JobOptions): Promise<RunReport | undefined> {
    try {
      const document = await this.inputFor(argument);
      if (!document) return undefined;
      if (document.uri.scheme !== "file") throw new Error("Save the file first: its data and results live beside it.");
      const key = document.uri.toString();
      const result =
        this.results.get(key) ??
        new ResultView(document, this.views, this.workerFile, this.log, () => this.results.delete(key));
      this.results.set(key, result);
      const report = await result.run(document, options);
      if (report && !report.converged)
        void vscode.window.showWarningMessage("The run did not converge. The plot says why.");
      return report;
    } catch (error) {
      showFailure(error);
      return undefined;
    }
  }

  /** The file in view or, from a data file, the input beside it. */
  private async inputFor(argument: unknown): Promise<vscode.TextDocument | undefined> {
    const activeResult = [...this.results.values()].find(({ isActive }) => isActive);
    const uri =
      argument instanceof vscode.Uri ? argument : (activeResult?.uri ?? vscode.window.activeTextEditor?.document.uri);
    const document = uri && (await vscode.workspace.openTextDocument(uri));
    if (document?.languageId.startsWith(languageIdPrefix)) return document;
    const beside = uri?.scheme === "file" ? await configurationsBeside(uri) : [];
    const candidates =
      beside.length > 0
        ? beside
        : await vscode.workspace.findFiles("**/{CONF3,conf3}*.{INI,ini}", "**/migdal-out/**", 100);
    if (candidates.length === 0) {
      if (document) return document;
      throw new Error("Open an input to run. Migdal: New Fit from Dispersion makes one from a data file.");
    }
    const items = candidates.map((candidate) => ({
      label: vscode.workspace.asRelativePath(candidate),
      uri: candidate,
    }));
    const picked = beside.length === 1 ? items[0] : await vscode.window.showQuickPick(items, { title: "Which input?" });
    return picked && (await vscode.window.showTextDocument(picked.uri)).document;
  }
}

async function configurationsBeside(file: vscode.Uri): Promise<vscode.Uri[]> {
  const folder = vscode.Uri.joinPath(file, "..");
  const entries = await vscode.workspace.fs.readDirectory(folder);
  return entries.flatMap(([name]) => (configurationName.test(name) ? vscode.Uri.joinPath(folder, name) : []));
}

function lenses({ uri }: vscode.TextDocument): vscode.CodeLens[] {
  const lens = (title: string, command: string): vscode.CodeLens =>
    new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), { title, command, arguments: [uri] });
  return [lens("$(play) Run", "migdal.run"), lens("Fit Bare Band", "migdal.fitBareBand")];
}
