import path from "node:path";
import * as vscode from "vscode";

/** Calls back when one of the files changes, appears or goes. */
export function watchFiles(files: readonly string[], onChange: () => void): vscode.Disposable {
  // A name may hold glob characters, so each whole folder is watched.
  const folders = new Set(files.map((file) => path.dirname(file)));
  const changed = ({ fsPath }: vscode.Uri): void => {
    if (files.includes(fsPath)) onChange();
  };
  const watchers = [...folders].map((folder) => {
    const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(vscode.Uri.file(folder), "*"));
    return vscode.Disposable.from(
      watcher,
      watcher.onDidChange(changed),
      watcher.onDidCreate(changed),
      watcher.onDidDelete(changed),
    );
  });
  return vscode.Disposable.from(...watchers);
}
