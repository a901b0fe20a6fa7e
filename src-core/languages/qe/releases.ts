import type { ReleaseClues } from "../define-language.js";
import { logNames, releaseInLog } from "../logs.js";
import { Releases } from "../release.js";

/** Keywords are known for all of these. The checks follow 6.7 and 7.5, the two that can be named. */
export const qeReleases = new Releases(
  "Quantum ESPRESSO",
  "5.4 6.0 6.1 6.2 6.3 6.4 6.5 6.6 6.7 6.8 7.0 7.1 7.2 7.3 7.4 7.5".split(" "),
);

const releaseOfEpw = new Map([
  ["5.3", "6.7"],
  ["6.0", "7.5"],
]);

export const qeReleaseClues: Omit<ReleaseClues<unknown>, "misfit"> = {
  pinned: ({ epw = "" }) => releaseOfEpw.get(epw),
  logged: (source, { folder }) =>
    releaseInLog(folder, logNames(source), (head) => /Program \w+ v\.(6\.7|7\.5)(?!\d)/.exec(head)?.[1]),
};
