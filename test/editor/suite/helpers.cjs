const assert = require("node:assert/strict");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const vscode = require("vscode");

const inWorkspace = (name) => path.join(vscode.workspace.workspaceFolders[0].uri.fsPath, name);
const command = (...args) => vscode.commands.executeCommand(...args);
const api = () => vscode.extensions.getExtension("migdal.migdal").activate();
const numberIn = (figure, label) => parseFloat(figure.numbers.find((number) => number.label === label).text);
const near = (value, expected, tolerance) =>
  assert.ok(Math.abs(value - expected) <= tolerance, `${value} is not near ${expected}`);

async function until(what, probe) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(25)) {
    const value = await probe();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

async function open(name) {
  return (await vscode.window.showTextDocument(vscode.Uri.file(inWorkspace(name)), { viewColumn: 1 })).document;
}

async function replace(document, before, after) {
  const start = document.getText().indexOf(before);
  if (start < 0) throw new Error(`${document.fileName} does not hold ${before}.`);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(
    document.uri,
    new vscode.Range(document.positionAt(start), document.positionAt(start + before.length)),
    after,
  );
  await vscode.workspace.applyEdit(edit);
}

/** The next figure that reaches the screen after `action`. */
async function drawnAfter(action) {
  const { onDidDraw } = await api();
  const drawn = new Promise((resolve) => {
    const listener = onDidDraw(({ figure }) => {
      listener.dispose();
      resolve(figure);
    });
  });
  await action();
  return drawn;
}

async function revertAndClose() {
  for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await vscode.window.showTextDocument(document);
    await command("workbench.action.files.revert");
  }
  await command("workbench.action.closeAllEditors");
}

module.exports = { api, command, drawnAfter, inWorkspace, near, numberIn, open, replace, revertAndClose, sleep, until };
