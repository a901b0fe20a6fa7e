// The side bar: the workspace's calculations, and under each its stored results.
import path from "node:path";
import * as vscode from "vscode";
import type { Calculation, ResultEntry } from "../src-core/jobs/stored/survey.js";
import { JobProcess } from "./job-process.js";
import { Refresher } from "./refresher.js";

type Entry = Calculation | ResultEntry;

const inputNames = "**/{*.in,*.inp,*.win,*.pwi,*.phi,*.pw2wan,*.isome.toml,CONF3*.INI,conf3*.ini,in.*}";
const notInputs = "**/{migdal-out,node_modules,.git}/**";
const resultNames = "**/result.json";
const notResults = "**/{node_modules,.git,*.sweep/*=*}/**";
const maxFiles = 2000;
const pauseMs = 500;

class Calculations implements vscode.TreeDataProvider<Entry> {
  readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;

  private queue: Promise<unknown> = Promise.resolve();

  /** @param process It remembers the hashes of large data files. */
  constructor(private readonly process: JobProcess) {}

  async getChildren(parent?: Entry): Promise<Entry[]> {
    if (parent) return "results" in parent ? parent.results : [];
    const found = await Promise.all([
      vscode.workspace.findFiles(inputNames, notInputs, maxFiles),
      vscode.workspace.findFiles(resultNames, notResults, maxFiles),
    ]);
    const files = found.flat().map(({ fsPath }) => fsPath);
    const surveyed = this.queue.then(() => (files.length > 0 ? this.process.call("survey", files) : []));
    this.queue = surveyed.catch(() => undefined);
    return surveyed;
  }

  getTreeItem(entry: Entry): vscode.TreeItem {
    return "results" in entry ? calculationItem(entry) : resultItem(entry);
  }
}

function calculationItem({ file, kind, isRunnable, hasProgram, results }: Calculation): vscode.TreeItem {
  const uri = vscode.Uri.file(file);
  const { Expanded, None } = vscode.TreeItemCollapsibleState;
  return Object.assign(new vscode.TreeItem(path.basename(file), results.length > 0 ? Expanded : None), {
    id: `${file} ${results.length > 0}`,
    description: path.posix.dirname(vscode.workspace.asRelativePath(uri)).replace(/^\.$/, ""),
    tooltip: kind ? `${file}\n${kind}` : file,
    iconPath: new vscode.ThemeIcon("file-code"),
    contextValue: [isRunnable && "runnable", hasProgram && "program"].filter(Boolean).join(" "),
    command: { title: "Open", command: "vscode.openWith", arguments: [uri, "default"] },
  });
}

function resultItem({ file, job, headline, converged, changes, savedAtMs }: ResultEntry): vscode.TreeItem {
  const doubt = changes ? "inputs changed" : converged ? undefined : "not converged";
  const savedAt = new Date(savedAtMs).toLocaleString();
  const icon = doubt
    ? new vscode.ThemeIcon(changes ? "history" : "warning", new vscode.ThemeColor("list.warningForeground"))
    : new vscode.ThemeIcon("graph-line");
  return Object.assign(new vscode.TreeItem(headline || job), {
    id: file,
    description: doubt ?? savedAt,
    tooltip: [
      `${vscode.workspace.asRelativePath(path.dirname(file))}, saved ${savedAt}`,
      changes && `Since then ${changes}.`,
    ]
      .filter(Boolean)
      .join("\n"),
    iconPath: icon,
    command: { title: "Show", command: "migdal.preview", arguments: [vscode.Uri.file(file)] },
  });
}

/** Nothing is searched or watched while the view is hidden. */
export function registerSideBar(workerFile: string): vscode.Disposable {
  const process = new JobProcess(workerFile);
  const calculations = new Calculations(process);
  const view = vscode.window.createTreeView("migdal.calculations", {
    treeDataProvider: calculations,
    showCollapseAll: true,
  });
  const refresher = new Refresher(async () => calculations.changed.fire(undefined), pauseMs);
  const refresh = (): void => void (view.visible && refresher.request());
  let watching: vscode.Disposable | undefined;
  let wasShown = view.visible;
  function follow(): void {
    watching?.dispose();
    const watchers = (view.visible ? [inputNames, resultNames] : []).map((names) =>
      vscode.workspace.createFileSystemWatcher(names),
    );
    watching = vscode.Disposable.from(
      ...watchers.flatMap((own) => [own, own.onDidCreate(refresh), own.onDidChange(refresh), own.onDidDelete(refresh)]),
    );
    if (wasShown) refresh();
    wasShown ||= view.visible;
  }
  follow();
  const run = (command: string) => (entry: Calculation) =>
    vscode.commands.executeCommand(command, vscode.Uri.file(entry.file));
  return vscode.Disposable.from(
    view,
    process,
    calculations.changed,
    { dispose: () => (refresher.cancel(), watching?.dispose()) },
    view.onDidChangeVisibility(follow),
    vscode.workspace.onDidSaveTextDocument(refresh),
    vscode.commands.registerCommand("migdal.refreshCalculations", () => calculations.changed.fire(undefined)),
    vscode.commands.registerCommand("migdal.runCalculation", run("migdal.run")),
    vscode.commands.registerCommand("migdal.submitCalculation", run("migdal.submit")),
  );
}
