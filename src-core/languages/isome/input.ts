import type { Folder } from "../folder.js";
import type { Source, Span } from "../source.js";
import { keywordNamed, type IsomeKeyword, type Key } from "./catalogue.js";
import type { Entry, IsomeTree } from "./parser.js";
import { readValue, type Reading } from "./values.js";

export interface Binding {
  readonly keyword: IsomeKeyword;
  readonly entry: Entry;
  /** Undefined where the entry is not TOML. */
  readonly reading?: Reading;
}

export interface Setting<T> {
  readonly name: Key;
  readonly value: T;
  /** Of the value. */
  readonly span: Span;
  readonly entry: Entry;
}

/** The accessors give only what the file sets to a sound value: nothing for a key that is absent, -1, "" or faulty. */
export class IsomeInput {
  readonly source: Source;
  /** The first entry of each known key. */
  readonly bindings = new Map<string, Binding>();

  constructor(
    readonly tree: IsomeTree,
    readonly folder: Folder,
  ) {
    this.source = tree.source;
    for (const entry of tree.entries) {
      const keyword = entry.key && keywordNamed(entry.key.text);
      if (!keyword || this.bindings.has(keyword.name)) continue;
      this.bindings.set(keyword.name, { keyword, entry, reading: entry.value && readValue(keyword, entry.value) });
    }
  }

  setting(name: Key): Setting<unknown> | undefined {
    const binding = this.bindings.get(name);
    if (binding?.reading?.state !== "set") return undefined;
    return { name, value: binding.reading.value, span: binding.entry.valueSpan, entry: binding.entry };
  }

  number(name: Key): Setting<number> | undefined {
    return this.typed(name, (value) => typeof value === "number");
  }

  flag(name: Key): Setting<boolean> | undefined {
    return this.typed(name, (value) => typeof value === "boolean");
  }

  /** A unit comes in its standard spelling. */
  text(name: Key): Setting<string> | undefined {
    return this.typed(name, (value) => typeof value === "string");
  }

  list(name: Key): Setting<readonly number[]> | undefined {
    return this.typed<readonly number[]>(name, Array.isArray);
  }

  /** Whether any of the keys is written with a value that cannot be read, so that nothing follows from it. */
  isFaulty(...names: readonly Key[]): boolean {
    return names.some((name) => {
      const binding = this.bindings.get(name);
      return binding !== undefined && binding.reading?.state !== "set" && binding.reading?.state !== "unset";
    });
  }

  private typed<T>(name: Key, isOfType: (value: unknown) => value is T): Setting<T> | undefined {
    const setting = this.setting(name);
    return setting && isOfType(setting.value) ? { ...setting, value: setting.value } : undefined;
  }
}
