import * as vscode from "vscode";
import type { FigureViews } from "./figure-views.js";

export const registerWannierTools: (workerFile: string, views: FigureViews) => vscode.Disposable = () => vscode.Disposable.from();
