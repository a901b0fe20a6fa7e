import path from "node:path";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import { detectEncoding, type Encoding } from "../src-core/formats/text.js";
import { tooLargeNotice } from "../src-core/jobs/check.js";
import { DiskFolder, stampOf } from "../src-core/jobs/disk-folder.js";
import { readHead } from "../src-core/jobs/disk.js";
import { languageIdPrefix } from "../src-core/jobs/editor-protocol.js";
import { noFolder } from "../src-core/languages/folder.js";
import type { Analysis, Language } from "../src-core/languages/language.js";
import { maxInputBytes } from "../src-core/languages/limits.js";
import { languageById, recogniseLanguage } from "../src-core/languages/registry.js";
import type { Diagnostic } from "../src-core/languages/rule.js";
import { withoutSilenced } from "../src-core/languages/silence.js";
import { Source } from "../src-core/languages/source.js";
import type { CheckSettings } from "./settings.js";

export interface Reading {
  readonly source: Source;
  readonly diagnostics: readonly Diagnostic[];
  /** Absent for a file that is too large or in no language of ours. */
  readonly understood?: Analysis & { readonly language: Language };
}

/** An open document, with its last analysis and the files that this depended on. */
export class CheckedDocument {
  readonly file?: string;
  private readonly folder?: DiskFolder;
  private latest?: Reading;
  private stamps = new Map<string, string | undefined>();

  constructor(
    readonly document: TextDocument,
    public settings: CheckSettings,
    openText: (file: string) => string | undefined,
  ) {
    const uri = URI.parse(document.uri);
    this.file = uri.scheme === "file" ? uri.fsPath : undefined;
    this.folder = this.file ? new DiskFolder(path.dirname(this.file), openText) : undefined;
  }

  get reading(): Reading {
    return (this.latest ??= this.read());
  }

  invalidate(): void {
    this.latest = undefined;
  }

  dependsOn(file: string): boolean {
    return this.stamps.has(file);
  }

  hasChangedNeighbours(): boolean {
    return [...this.stamps].some(([file, stamp]) => stampOf(file) !== stamp);
  }

  /** The URI of a path that is relative to this document's folder. */
  resolve(name: string): string | undefined {
    return this.file && URI.file(path.resolve(path.dirname(this.file), name)).toString();
  }

  private read(): Reading {
    const { document, folder, settings } = this;
    const text = document.getText();
    const name = path.posix.basename(URI.parse(document.uri).path);
    const isTooLarge = text.length > maxInputBytes;
    const source = new Source(name, isTooLarge ? text.slice(0, 8192) : text, this.savedEncoding());
    const isChosen = document.languageId.startsWith(languageIdPrefix);
    const language = isChosen
      ? languageById(document.languageId.slice(languageIdPrefix.length))
      : recogniseLanguage(source);
    if (!language) return { source, diagnostics: [] };
    if (isTooLarge) return { source, diagnostics: [tooLargeNotice] };
    folder?.consulted.clear();
    const analysis = language.analyse(source, { folder: folder ?? noFolder, pinned: settings.pinned });
    const watched = [...(folder?.consulted ?? []), ...(this.file ? [this.file] : [])];
    this.stamps = new Map(watched.map((file) => [file, stampOf(file)]));
    const diagnostics = withoutSilenced(analysis.diagnostics, source, settings.disabledRules);
    return { source, diagnostics, understood: { ...analysis, language } };
  }

  /** The protocol carries text, not bytes, yet the real program will see the encoding that is on disk. */
  private savedEncoding(): Encoding {
    try {
      return this.file ? detectEncoding(readHead(this.file, 512)) : "utf-8";
    } catch {
      return "utf-8";
    }
  }
}
