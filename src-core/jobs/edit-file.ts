import fs from "node:fs";
import { encodeText } from "../formats/text.js";
import { maxInputBytes } from "../languages/limits.js";
import { applyEdits, type Source, type TextEdit } from "../languages/source.js";
import { readSource, systemReason } from "./disk.js";
import { SaveError } from "./save.js";

/** Replaces a file by a rename, so that a full disk or a kill leaves the old one whole. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  const exists = fs.existsSync(file);
  const target = exists ? fs.realpathSync(file) : file;
  const temporary = `${target}.migdal-${process.pid}`;
  try {
    fs.writeFileSync(temporary, content, { mode: exists ? fs.statSync(target).mode : undefined });
    fs.renameSync(temporary, target);
  } catch (error) {
    if (fs.existsSync(temporary)) fs.rmSync(temporary);
    throw new SaveError(file, systemReason(error));
  }
}

/** Applies edits that were made for `source`, keeping the file's encoding. */
export function editFile(file: string, source: Source, edits: readonly TextEdit[]): void {
  if (readSource(file, maxInputBytes).text !== source.text)
    throw new SaveError(file, "it changed during the run, so it is left as it is");
  writeWhole(file, encodeText({ text: applyEdits(source.text, edits), encoding: source.encoding }));
}
