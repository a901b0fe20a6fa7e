import type { Catalogue, Keyword, Scalar } from "../catalogue.js";
import type { Context } from "../language.js";
import type { ReleaseChoice } from "../release.js";
import type { Source } from "../source.js";
import { Namelist } from "./namelist.js";
import type { NamelistTree, Value } from "./tree.js";

export interface NamelistSpec {
  /** Without the `&`. */
  readonly name: string;
  readonly catalogue: Catalogue;
  /** Whether the program reads this namelist, and so needs it; always, by default. */
  isRead?(input: NamelistInput): boolean;
  /** The program goes on without it. */
  readonly isOptional?: boolean;
  /** For a keyword whose type has changed: what a value written for other releases is in the release of `keyword`. */
  counterpart?(keyword: Keyword, written: Value): Scalar | undefined;
}

/** A file of namelists as one release reads it. It is itself the first namelist, which most rules are about. */
export class NamelistInput extends Namelist {
  readonly namelists: readonly Namelist[];

  constructor(
    readonly specs: readonly NamelistSpec[],
    readonly tree: NamelistTree,
    readonly releaseChoice: ReleaseChoice,
    readonly context: Context,
  ) {
    const parts = ({ name, catalogue }: NamelistSpec): [string, Catalogue, string, Source, Namelist["group"]] => [
      name,
      catalogue,
      releaseChoice.id,
      tree.source,
      tree.groups.find((group) => group.name === name.toLowerCase()),
    ];
    super(...parts(specs[0]));
    this.namelists = [this, ...specs.slice(1).map((spec) => new Namelist(...parts(spec)))];
  }

  namelist(name: string): Namelist {
    const found = this.namelists.find((namelist) => namelist.name === name);
    if (!found) throw new Error(`No namelist &${name} is specified.`);
    return found;
  }

  isRead(namelist: Namelist): boolean {
    return this.specs[this.namelists.indexOf(namelist)].isRead?.(this) ?? true;
  }
}
