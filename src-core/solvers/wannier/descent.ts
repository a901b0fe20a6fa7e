// Minimises the spread by quasi-Newton steps, and finds a way on where they get stuck.
//
// They get stuck where an Mₙₙ(k, b) passes close to zero, since its phase is singular there. A rough gauge has many such
// places, and loses them under the Stengel-Spaldin functional. Some gauges keep a few even at the minimum, which is then
// approached from inside, behind a barrier that is lowered by stages.
import { Random } from "../../numerics/random.js";
import { Preconditioner } from "./preconditioner.js";
import { QuasiNewton } from "./quasi-newton.js";
import type { Objective } from "./spread.js";
import type { Symmetriser } from "./symmetry.js";
import type { Guides, Trail } from "./trail.js";
import type { Ending, KSpace } from "./types.js";
import { squareAt, type Block, type Workspace } from "./workspace.js";

const SMOOTH: Objective = { functional: "stengel-spaldin" };
const BARRIERS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10];
/** A stage ends when three steps each gain less than this share of its objective: while exploring, and at the end. */
const ROUGH_GAIN = 1e-5;
const FINE_GAIN = 1e-9;
/** The elements of the random X by which other minima are looked for. */
const EXPLORING_RADIANS = 0.3;
const EXPLORING_KICKS = 4;
/** So many steps in a row that the line search cuts below this share mean that it is stuck. */
const SHORT_STEPS = 4;
const SHORT_STEP = 0.05;

export class Descent {
  /** The step at which it first got stuck. */
  stuckAt?: number;
  private readonly method: QuasiNewton;
  private readonly random = new Random(1);
  private best: { objectiveAng2: number; ending: Ending; guides?: Guides };
  private kickBlock?: Block;

  /** @param bestGauge The identity at each k-point. It becomes the rotation to the lowest spread that was found. */
  constructor(
    private readonly work: Workspace,
    space: KSpace,
    private readonly trail: Trail,
    private readonly bestGauge: Block,
    symmetry?: Symmetriser,
  ) {
    const { meter } = trail;
    const preconditioner = new Preconditioner(work, space, meter.overlaps);
    const restrict = (x: Block): void => {
      if (space.isGammaOnly) work.keepRealPart(x);
      symmetry?.averageRotations(Array.from({ length: meter.overlaps.kCount }, (_, k) => squareAt(x, k)));
    };
    this.method = new QuasiNewton(
      work,
      meter,
      { restrict, precondition: (x, at) => preconditioner.apply(x, at) },
      bestGauge,
    );
    this.best = { objectiveAng2: Infinity, ending: "unconverged" };
  }

  run(): Ending {
    const { trail } = this;
    const { noise, tolerance } = trail.options;
    this.search();
    for (let left = noise?.count ?? 0; noise && left > 0 && trail.stepsLeft > 0; left--) {
      const before = this.best.objectiveAng2;
      this.kick(noise.radians);
      this.search();
      if (Math.abs(trail.objectiveAng2 - before) <= 100 * tolerance) break;
    }
    if (trail.objectiveAng2 !== this.best.objectiveAng2) {
      this.returnToBest();
      trail.record(0);
    }
    return this.best.ending;
  }

  private search(): void {
    const { trail } = this;
    const ending = this.minimise();
    if (ending !== "singular" || trail.options.functional === "stengel-spaldin") return;
    this.stuckAt ??= trail.history.length - 1;
    const smoothen = (): void => void this.relax(SMOOTH, ROUGH_GAIN, trail.stepsLeft / 2);
    const stay = (): void => this.returnToBest();
    const isRough = trail.meter.spreads(SMOOTH).objectiveAng2 < trail.objectiveAng2;
    const kicks = Array<() => void>(EXPLORING_KICKS).fill(() => this.kick(EXPLORING_RADIANS));
    const reserved = trail.stepsLeft / 2;
    for (const depart of [...(isRough ? [smoothen, stay] : [stay, smoothen]), ...kicks]) {
      if (trail.stepsLeft <= reserved) break;
      depart();
      this.relax({ barrier: BARRIERS[0] }, ROUGH_GAIN, trail.stepsLeft / 2);
      this.minimise();
      if (this.best.ending === "converged") return;
    }
    this.returnToBest();
    const settled = BARRIERS.map((barrier, stage) =>
      this.relax({ barrier }, stage < 2 ? ROUGH_GAIN : FINE_GAIN, trail.stepsLeft / 2),
    );
    const lastEnding = this.minimise();
    if (this.best.ending === "converged") return;
    const isSettled =
      !settled.includes(false) && lastEnding === "singular" && trail.objectiveAng2 === this.best.objectiveAng2;
    this.best.ending = isSettled ? "singular" : "unconverged";
  }

  /** Of the spread itself. Keeps the result if it is the best. */
  private minimise(): Ending {
    const { trail, method, best } = this;
    const { options } = trail;
    let ending: Ending = "unconverged";
    method.restart(options);
    for (let shortSteps = 0; ending === "unconverged" && trail.stepsLeft > 0;) {
      const { promisedAng2, length } = this.step(options);
      // Next to a singularity the steps gain little too, but they promise much.
      const isFlat = Math.abs(promisedAng2) <= Math.max(100 * options.tolerance, 1e-10);
      // Near a saddle the steps are calm for a while, so while there are steps left it goes on until none is promising.
      const isDone = promisedAng2 <= options.tolerance / 100 || trail.stepsLeft === 0;
      shortSteps = length < SHORT_STEP ? shortSteps + 1 : 0;
      if (isFlat && ((trail.isCalm && isDone) || length === 0)) ending = "converged";
      else if (shortSteps >= SHORT_STEPS) ending = "singular";
    }
    const gainAng2 = best.objectiveAng2 - trail.objectiveAng2;
    if (
      gainAng2 >
      (best.ending === "converged" ? 100 * options.tolerance : ending === "converged" ? -options.tolerance : 0)
    ) {
      this.best = { objectiveAng2: trail.objectiveAng2, ending, guides: trail.guides };
      this.work.scaled(this.bestGauge, 1, method.gauge);
    }
    return ending;
  }

  /** Minimises another objective. Returns whether that settled within the steps. */
  private relax(objective: Objective, leastGain: number, maxSteps: number): boolean {
    const { trail, method } = this;
    if (objective === SMOOTH) trail.updateGuides(true);
    method.restart(objective);
    let calmSteps = 0;
    for (let step = 1; calmSteps < 3 && step <= maxSteps; step++) {
      const before = method.spreads.objectiveAng2;
      this.step(objective);
      calmSteps = before - method.spreads.objectiveAng2 < leastGain * before ? calmSteps + 1 : 0;
    }
    return calmSteps === 3;
  }

  private step(objective: Objective): ReturnType<QuasiNewton["step"]> {
    const { trail, method } = this;
    if (trail.areGuidesDue) {
      trail.updateGuides();
      const changeAng2 = trail.meter.spreads(objective).objectiveAng2 - method.spreads.objectiveAng2;
      if (Math.abs(changeAng2) > 1e-9) method.restart(objective);
    }
    const gradientNormAng = method.gradientNorm;
    const report = method.step();
    trail.record(gradientNormAng);
    if (report.length === 0) method.restart(objective);
    return report;
  }

  private returnToBest(): void {
    this.method.moveTo(this.bestGauge);
    this.trail.useGuides(this.best.guides);
  }

  /** Turns the best gauge at random. */
  private kick(radians: number): void {
    const { work } = this;
    const { rows, columns } = this.bestGauge;
    const x = (this.kickBlock ??= work.block(rows, columns));
    work.values(x).forEach((_, at, parts) => (parts[at] = radians * this.random.sign()));
    work.kernels.keepAntiHermitianParts(x.at, rows / columns, columns);
    this.returnToBest();
    this.method.turn(x);
  }
}
