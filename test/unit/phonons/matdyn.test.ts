import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { projectPath } from "../../support/files.js";
import { decimalsOf, runAmong } from "../../support/phonon-run.js";
import { comparedFile, matdynCases, matdynFilesFor } from "../../support/spring-crystals.js";
import { largestDifference } from "../numerics/support.js";

const stored = fs.readFileSync(projectPath("test/unit/phonons/matdyn-numbers.txt"), "utf8").split("\n");
const numbersOf = (name) =>
  stored
    .find((line) => line.startsWith(`${name}: `))
    .split(": ")[1]
    .split(" ")
    .map(Number);

describe("made-up crystals, against matdyn.x", () => {
  test.each(Object.keys(matdynCases))("%s", (name) => {
    const ours = decimalsOf(runAmong(matdynFilesFor(...matdynCases[name])).written(comparedFile(name)));
    const expected = numbersOf(name);
    if (name.startsWith("labels"))
      expect(
        largestDifference(
          ours.filter((_, at) => at % 6 < 3),
          expected,
        ),
      ).toBeLessThan(2e-6);
    else expect(largestDifference(ours, expected)).toBeLessThan({ fldyn: 2e-8, dos: 2e-5 }[name] ?? 2e-4);
  });
});
