// The runs of an epw.in that start from a prefix.ephmat.
import fs from "node:fs";
import path from "node:path";
import { epw } from "../../languages/epw/index.js";
import { ephmatOnDisk } from "../../languages/epw/stored-files.js";
import type { NamelistInput } from "../../languages/namelist/input.js";
import { costOf, costText, sizesOf, type Sizes } from "../../solvers/anisotropic/cost.js";
import { couplingStrengths, planCoupling } from "../../solvers/anisotropic/coupling.js";
import type { Progress } from "../../solvers/progress.js";
import { epwIsotropicJob, runIsotropic } from "../eliashberg/epw-job.js";
import { spectrumSource } from "../eliashberg/epw-problem.js";
import type { Job, JobOutcome, RunOptions } from "../job.js";
import { reportCoupling, type CouplingReport } from "./coupling-report.js";
import { storedOrigin, type Origin } from "./origin.js";
import { anisotropicProblem, couplingProblem, workOf, type CouplingProblem } from "./problem.js";
import { runAnisotropic } from "./run.js";
import { anisotropicJobId } from "./stored-solutions.js";

const common = { language: epw, override: epwIsotropicJob.override };
const poolRules = ["epw/ephmat-pools"];
/** Reading so many k-points' matrix elements takes about a second. */
const slowPoints = 500;

function readsFolder(input: NamelistInput): boolean {
  return input.isOn("eliashberg") && ephmatOnDisk(input) !== undefined;
}

const anisotropicJob: Job<NamelistInput> = {
  ...common,
  id: anisotropicJobId,
  options: ["withTc", "muStar"],
  tolerates: [...poolRules, "epw/tc-linear-limits", "epw/sparse-ir-needs-basis"],
  isRunnable: (input) => input.isOn("laniso") && readsFolder(input),
  headline(input, file) {
    const { origin, sizesAbove } = remembered(input, file);
    const problem = anisotropicProblem(input, origin, { file });
    const sizes = sizesAbove(problem.lowestModeMeV);
    return `${sizes.states} states · ${costText(costOf(sizes, workOf(problem)))}`;
  },
  run: (input, options, progress) =>
    runAnisotropic(anisotropicProblem(input, storedOrigin(input, options.file), options), options, progress),
};

let last: { key: string; origin: Origin; sizesAbove(lowestModeMeV: number): Sizes } | undefined;

/** A headline is asked for at each keystroke, so the folder is read again only when it has changed. */
function remembered(input: NamelistInput, file: string): NonNullable<typeof last> {
  const folder = path.resolve(path.dirname(file), ephmatOnDisk(input)!);
  const stamps = ["egnv", "freq"].map(
    (name) => fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.mtimeMs,
  );
  const key = [folder, ...stamps].join();
  if (last?.key === key) return last;
  const origin = storedOrigin(input, file);
  const known = new Map<number, Sizes>();
  const sizesAbove = (lowestModeMeV: number): Sizes => {
    if (!known.has(lowestModeMeV)) known.set(lowestModeMeV, sizesOf(planCoupling(origin.elements, lowestModeMeV)));
    return known.get(lowestModeMeV)!;
  };
  return (last = { key, origin, sizesAbove });
}

function storedCoupling(
  input: NamelistInput,
  options: RunOptions,
  progress: Progress,
): [CouplingProblem, CouplingReport] {
  const problem = couplingProblem(input, storedOrigin(input, options.file), options);
  return [
    problem,
    reportCoupling(problem, couplingStrengths(problem.origin.elements, problem.lowestModeMeV, progress)),
  ];
}

function isLarge({ origin }: CouplingProblem): boolean {
  return origin.elements.bands.windowPoints.length > slowPoints;
}

/** As in EPW, the solver gets α²F with the seven decimals of its file. */
const isotropicJob: Job<NamelistInput> = {
  ...common,
  id: epwIsotropicJob.id,
  options: epwIsotropicJob.options,
  tolerates: poolRules,
  isRunnable: (input) => input.isOn("liso") && readsFolder(input) && "refusal" in spectrumSource(input),
  run(input, options, progress): JobOutcome {
    const [problem, report] = storedCoupling(input, options, progress);
    const solved = runIsotropic(input, options, progress, {
      spectrum: report.spectrum(),
      release: problem.origin.release,
    });
    const warnings = [...problem.warnings, ...report.warnings];
    return {
      ...solved,
      warnings: [...solved.warnings, ...warnings],
      settings: { ...problem.settings, ...solved.settings },
      results: { ...report.results, ...solved.results },
      dataFiles: [...problem.dataFiles, ...solved.dataFiles],
      summary: [...report.notes, solved.summary].join("\n"),
      figure() {
        const { notes = [], notices = [], slider, ...figure } = solved.figure();
        return {
          ...figure,
          notes: [...report.notes, ...notes],
          notices: [...notices, ...warnings],
          slider: isLarge(problem) ? undefined : slider,
        };
      },
      files: [...report.files, ...solved.files],
      isSlow: isLarge(problem),
    };
  },
};

/** With neither liso nor laniso, EPW stops after α²F and λ. */
const spectrumJob: Job<NamelistInput> = {
  ...common,
  id: "a2f",
  options: ["muStar"],
  tolerates: poolRules,
  isRunnable: (input) => !input.isOn("liso") && !input.isOn("laniso") && readsFolder(input),
  run(input, options, progress): JobOutcome {
    const [problem, report] = storedCoupling(input, options, progress);
    const { notes, numbers, results, files } = report;
    const warnings = [...problem.warnings, ...report.warnings];
    return {
      converged: true,
      warnings,
      settings: problem.settings,
      results,
      dataFiles: problem.dataFiles,
      summary: [...notes, report.summary].join("\n"),
      figure: () => ({
        title: `${problem.prefix}: α²F and λ`,
        numbers,
        notes,
        notices: warnings,
        panels: report.panels(),
        scene: report.scene(),
      }),
      files,
      isSlow: isLarge(problem),
    };
  },
};

export const anisotropicJobs: readonly Job[] = [anisotropicJob, isotropicJob, spectrumJob];
