import * as vscode from "vscode";
import type { FigureViews } from "./figure-views.js";

export const registerConvert: (workerFile: string, views: FigureViews) => vscode.Disposable = () => vscode.Disposable.from();
