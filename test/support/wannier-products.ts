import { gunzipSync } from "node:zlib";
import { filesOf } from "./files.js";
import { sharedPath } from "./shared-folder.js";

/** The files of a case of Wannier90's suite, unpacked. */
export function suiteFiles(name) {
  const files = Object.entries(filesOf(sharedPath("public/wannier/suite", name)));
  return Object.fromEntries(
    files.map(([file, bytes]) => (file.endsWith(".gz") ? [file.slice(0, -3), gunzipSync(bytes)] : [file, bytes])),
  );
}

/** A `.win` with these keywords, and these blocks given whole or as "", in place of its own. */
export function withSettings(win, settings) {
  return Object.entries(settings).reduce((text, [key, value]) => {
    const isBlock = /^(begin|$)/.test(value);
    const old = new RegExp(isBlock ? `^\\s*begin ${key}[^]*?end ${key}` : `^[ \\t]*${key}\\b.*`, "gim");
    return `${text.replace(old, "")}\n${isBlock ? value : `${key} = ${value}`}\n`;
  }, String(win));
}

/** The parts of a file that hold a date, a program's name or a plot's style. */
const headings = [
  [/\.wout$/, /^(?!.*(?:Im\/Re|\d\.\d{6} +\d\.\d{8}$|^ {3,5}\d+ +-?\d+\.\d{6}$)).*$/gm],
  [/\.(xsf|bxsf|agr)$/, /^\s*[#@].*/gm],
  [/\.(cube|xyz)$/, /^.*(?:Wannier|written|On ).*/gm],
  [/./, /^.*written.*/],
];

/** All the numbers of a file, read without the code under test. */
export function numbersOf(name, bytes) {
  const text = Buffer.from(bytes)
    .toString()
    .replace(headings.find(([names]) => names.test(name))[1], "");
  // The second column of a cube's atoms is a charge that means nothing.
  const plain = name.endsWith(".cube") ? text.replace(/^( +\d+) +\d+\.0+((?: +\S+){3})$/gm, "$1$2") : text;
  return (plain.match(/(?<![\w.])[-+]?\d[\d.]*(?:e[-+]?\d+)?(?!\w)|(?<=\d)[-+]\d\.\d+/gi) ?? []).map(Number);
}

/** Relative for numbers above 10, whose files give them fewer decimals. Infinite for lists of different lengths. */
export function largestDifference(own, theirs) {
  if (own.length !== theirs.length) return Infinity;
  return own.reduce(
    (largest, value, at) => Math.max(largest, Math.abs(value - theirs[at]) / Math.max(1, Math.abs(value) / 10)),
    0,
  );
}
