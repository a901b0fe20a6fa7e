import * as vscode from "vscode";
import type { TextEdit } from "../src-core/languages/source.js";

export function applyTextEdits(document: vscode.TextDocument, edits: readonly TextEdit[]): Thenable<boolean> {
  const edit = new vscode.WorkspaceEdit();
  for (const { span, text } of edits)
    edit.replace(document.uri, new vscode.Range(document.positionAt(span.start), document.positionAt(span.end)), text);
  return vscode.workspace.applyEdit(edit);
}
