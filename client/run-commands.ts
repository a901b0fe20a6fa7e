import * as vscode from "vscode";
import { languageIdPrefix } from "../src-core/jobs/editor-protocol.js";
import type { JobOptions } from "../src-core/jobs/job.js";
import { askKelvin } from "./ask.js";
import type { FigureViews } from "./figure-views.js";
import { showFailure } from "./job-process.js";
import { spectrumSelector } from "./lenses.js";
import { ResultView, type RunReport } from "./result-view.js";

const configurationName = /^conf3.*\.ini$/i;
const runnableNames = "**/{CONF3*.INI,conf3*.ini,epw*.in,*.isome.toml}";

/** Run and its variants, from the palette, the title bar and the code lenses. */
export class RunCommands implements vscode.Disposable {
  private readonly results = new Map<string, ResultView>();
  private readonly subscriptions = vscode.Disposable.from(
    vscode.commands.registerCommand("migdal.run", (uri?: unknown) => this.run(uri, {})),
    vscode.commands.registerCommand("migdal.fitBareBand", (uri?: unknown) => this.run(uri, { fitBareBand: true })),
    vscode.commands.registerCommand("migdal.tcFromFit", (uri?: unknown) => this.run(uri, { withTc: true })),
    vscode.commands.registerCommand("migdal.muStarForTc", async (uri?: unknown, tcK?: unknown) => {
      const measuredTcK = await askKelvin(tcK, "μ* from Measured Tc", "The measured critical temperature");
      return measuredTcK === undefined ? undefined : this.run(uri, { measuredTcK });
    }),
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

  /** The file in view or, from a dispersion, the CONF3.INI beside it. */
  private async inputFor(argument: unknown): Promise<vscode.TextDocument | undefined> {
    const tab = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
    const inView =
      [...this.results.values()].find(({ isActive }) => isActive) ??
      (tab instanceof vscode.TabInputCustom ? tab : vscode.window.activeTextEditor?.document);
    const uri = argument instanceof vscode.Uri ? argument : inView?.uri;
    const document = uri && (await vscode.workspace.openTextDocument(uri));
    if (
      document &&
      (document.languageId.startsWith(languageIdPrefix) || vscode.languages.match(spectrumSelector, document))
    )
      return document;
    const beside = uri?.scheme === "file" ? await configurationsBeside(uri) : [];
    if (document && beside.length === 0 && holdsColumns(document)) return document;
    const candidates =
      beside.length > 0 ? beside : await vscode.workspace.findFiles(runnableNames, "**/migdal-out/**", 100);
    if (candidates.length === 0)
      throw new Error("Open an input to run: a CONF3.INI, an epw.in, a *.isome.toml or a file of α²F.");
    const items = candidates.map((candidate) => ({
      label: vscode.workspace.asRelativePath(candidate),
      uri: candidate,
    }));
    const picked = beside.length === 1 ? items[0] : await vscode.window.showQuickPick(items, { title: "Which input?" });
    return picked && (await vscode.window.showTextDocument(picked.uri)).document;
  }
}

function holdsColumns(document: vscode.TextDocument): boolean {
  return /^\s*[-+.\d]\S*[\s,;]+[-+.\d]/.test(document.lineAt(document.lineCount >> 1).text);
}

async function configurationsBeside(file: vscode.Uri): Promise<vscode.Uri[]> {
  const folder = vscode.Uri.joinPath(file, "..");
  const entries = await vscode.workspace.fs.readDirectory(folder);
  return entries.flatMap(([name]) => (configurationName.test(name) ? vscode.Uri.joinPath(folder, name) : []));
}
