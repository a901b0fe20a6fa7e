import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { migdal } from "../support/command.js";
import { filesOf, projectPath, temporaryFolder } from "../support/files.js";

const example = () => temporaryFolder(filesOf(projectPath("examples/silicon")));

test("silicon's dispersion runs, and its force constants plot", () => {
  const folder = example();
  const { status, json } = migdal(folder, "run", "matdyn.in", "--json");
  expect(status).toBe(0);
  expect(json.files).toEqual(expect.arrayContaining(["si.freq", "si.freq.gp", "si.modes"]));
  expect(json.results.highestInverseCm).toBeCloseTo(516.2, 1);
  expect(migdal(folder, "plot", "si.444.fc", "-o", "si.svg").status).toBe(0);
  expect(fs.readFileSync(path.join(folder, "si.svg"), "utf8")).toContain("U|K");
});

test("pp_disca.in broadens the raw map that disca.in left", () => {
  const folder = example();
  const coarse = ["dim1=4", "dim2=4", "dim3=4", "qfinal=200", "kres1=20"].flatMap((setting) => ["--set", setting]);
  expect(migdal(folder, "run", "disca.in", ...coarse).status).toBe(0);
  const { json } = migdal(
    folder,
    "run",
    "pp_disca.in",
    "--set",
    "flstrfin=strf_all-phonon.dat",
    "--set",
    "steps=200",
    "--json",
  );
  expect(json).toMatchObject({ job: "pp-disca", converged: true, results: { pointCount: 200 } });
  expect(json.results.highest).toBeGreaterThan(0);
});
