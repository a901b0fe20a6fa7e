/* eslint-disable no-restricted-imports -- The binary is part of the program, and is read only if it is needed. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** scripts/build.js puts the binary into dist/, and replaces this module with one that reads it there. */
export function moyoBinary(): Uint8Array<ArrayBuffer> {
  return readFileSync(createRequire(import.meta.url).resolve("@spglib/moyo-wasm/moyo_wasm_bg.wasm"));
}
