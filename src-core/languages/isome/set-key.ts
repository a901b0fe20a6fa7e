import { spanAt, type TextEdit } from "../source.js";
import { isomeCatalogue, keywordNamed } from "./catalogue.js";
import type { IsomeInput } from "./input.js";
import { parseValue } from "./parser.js";
import { respelled, tomlSpelling } from "./values.js";

/**
 * Sets a key, given in any letter case, in its own line or in a new last one. A bare word is quoted where a string is
 * due, and `2,4` or `2:2:8` becomes a list. An unknown key or a wrong value is written too, for the rules to report.
 */
export function setKey(input: IsomeInput, key: string, valueText: string): TextEdit[] {
  const { source, bindings } = input;
  const name = isomeCatalogue.find(key)?.name ?? key;
  const keyword = keywordNamed(name);
  const written = valueText.trim();
  const value = (keyword && respelled(keyword, written)) ?? (parseValue(written) ? written : tomlSpelling(written));
  const line = `${/^[\w-]+$/.test(name) ? name : tomlSpelling(name)} = ${value}`;
  const entry = bindings.get(name)?.entry;
  if (entry)
    return [
      entry.value
        ? { span: entry.valueSpan, text: value }
        : { span: { start: entry.start, end: entry.end }, text: line },
    ];
  const opening = source.text === "" || /[\r\n]/.test(source.text.slice(-1)) ? "" : source.newline;
  return [{ span: spanAt(source.text.length), text: `${opening}${line}${source.newline}` }];
}
