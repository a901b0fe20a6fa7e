// Migdal: Preview, a read-only editor that plots a file and follows its changes.
import * as vscode from "vscode";
import type { FigureViews } from "./figure-views.js";
import { watchFiles } from "./file-watch.js";
import { JobError, JobProcess } from "./job-process.js";
import { Refresher } from "./refresher.js";

const viewType = "migdal.preview";
/** A program that is writing a file changes it many times in a row. */
const writingPauseMs = 150;

export function registerPreview(views: FigureViews, workerFile: string): vscode.Disposable {
  // One process serves all previews in turn.
  const process = new JobProcess(workerFile);
  let queue = Promise.resolve();

  function resolveCustomEditor({ uri }: vscode.CustomDocument, panel: vscode.WebviewPanel): void {
    const view = views.attach(panel, uri);
    if (uri.scheme !== "file") return view.showProblem("Only files on disk can be previewed.");
    const load = async (): Promise<void> => {
      try {
        view.show(await process.call("preview", uri.fsPath));
      } catch (error) {
        if (error instanceof JobError) view.showProblem(error.message);
      }
    };
    const refresher = new Refresher(() => (queue = queue.then(load)), writingPauseMs);
    const watcher = watchFiles([uri.fsPath], () => refresher.request());
    queue = queue.then(load);
    panel.onDidDispose(() => {
      refresher.cancel();
      watcher.dispose();
    });
  }

  return vscode.Disposable.from(
    process,
    vscode.window.registerCustomEditorProvider(
      viewType,
      { openCustomDocument: (uri) => ({ uri, dispose: () => undefined }), resolveCustomEditor },
      { supportsMultipleEditorsPerDocument: true, webviewOptions: { retainContextWhenHidden: true } },
    ),
    vscode.commands.registerCommand("migdal.preview", async (argument?: unknown) => {
      const uri = await chosenFile(argument, "Preview");
      const column =
        vscode.window.activeTextEditor?.document.uri.toString() === uri?.toString()
          ? vscode.ViewColumn.Beside
          : undefined;
      if (uri) await vscode.commands.executeCommand("vscode.openWith", uri, viewType, column);
    }),
    vscode.commands.registerCommand("migdal.showText", async (argument?: unknown) => {
      const uri = await chosenFile(argument, "Open");
      if (uri) await vscode.commands.executeCommand("vscode.openWith", uri, "default");
    }),
  );
}

/** The file that a command was called on, else the one in the active tab, else one that the user picks. */
export async function chosenFile(argument: unknown, openLabel: string): Promise<vscode.Uri | undefined> {
  if (argument instanceof vscode.Uri) return argument;
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  if (input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom) return input.uri;
  return (await vscode.window.showOpenDialog({ openLabel }))?.[0];
}
