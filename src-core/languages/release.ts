/** Both ends are included; a missing end is open. */
export interface ReleaseRange {
  readonly since?: string;
  readonly until?: string;
}

/** A program's releases, oldest first. */
export class Releases {
  constructor(
    readonly program: string,
    readonly ids: readonly string[],
  ) {}

  get newest(): string {
    return this.ids[this.ids.length - 1];
  }

  includes(range: ReleaseRange, release: string): boolean {
    const index = this.indexOf(release);
    return (
      (range.since === undefined || this.indexOf(range.since) <= index) &&
      (range.until === undefined || index <= this.indexOf(range.until))
    );
  }

  /** For instance "EPW 5.4 and later". */
  describe({ since, until }: ReleaseRange): string {
    if (since && until) return `${this.program} ${since === until ? since : `${since} to ${until}`}`;
    if (since) return `${this.program} ${since}${since === this.newest ? "" : " and later"}`;
    return until ? `${this.program} up to ${until}` : this.program;
  }

  private indexOf(release: string): number {
    const index = this.ids.indexOf(release);
    if (index < 0) throw new Error(`${this.program} has no release ${release}.`);
    return index;
  }
}

/** 5.3 stands for 5.3.1 (Quantum ESPRESSO 6.7) and 6.0 for the EPW of Quantum ESPRESSO 7.5. */
export const epwReleases = new Releases("EPW", "4.0 4.1 4.3 5.0 5.1 5.2 5.3 5.4 5.5 5.7 5.8 5.9 6.0".split(" "));

export const wannier90Releases = new Releases("Wannier90", ["3.1", "dev"]);

/** The releases that the user has named, by setting or flag. */
export interface PinnedReleases {
  readonly epw?: string;
  readonly wannier90?: string;
}

export interface ReleaseChoice {
  readonly program: string;
  readonly id: string;
  /** `keywords`: they rule some releases out. `newest`: nothing does. */
  readonly basis: "setting" | "log" | "keywords" | "newest";
  /** The log that named the release. */
  readonly log?: string;
}

export function isCertain({ basis }: ReleaseChoice): boolean {
  return basis === "setting" || basis === "log";
}
