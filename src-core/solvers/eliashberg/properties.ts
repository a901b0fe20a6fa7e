// What follows from the equations besides the gap and Tc. All of it uses a smooth cutoff, since derivatives are taken.
import { boltzmannMeVPerK } from "../../crystal/units.js";
import { naturalSpline } from "../../numerics/interpolation.js";
import { extent, tabulate } from "../../numerics/vector.js";
import { criticalTemperature, linearFixedPoint } from "./critical-temperature.js";
import { solveGap } from "./gap.js";
import { frequencyCount } from "./matsubara.js";
import type { EliashbergModel, Modes } from "./model.js";
import { compressed, momentsOf } from "./modes.js";
import { continueByPade } from "./pade.js";
import { gapEdgeMeV } from "./real-axis.js";

/** The same cutoff as at Tc, without steps in T. */
function smoothed(model: EliashbergModel, tcK: number): EliashbergModel {
  const cutoffMeV = 2 * Math.PI * boltzmannMeVPerK * tcK * frequencyCount(model.frequencies, tcK);
  return { ...model, frequencies: { cutoffMeV, rounding: "smooth" } };
}

export interface Sensitivity {
  /** −d ln Tc/d ln M, with every phonon energy ∝ 1/√M, at fixed λ and fixed Coulomb term. BCS: 1/2. */
  readonly isotopeExponent: number;
  /** δTc/δα²F(ω), in K per meV of area under α²F. */
  functionalDerivative(omegaMeV: number): number;
}

const derivativePoints = 20;
const nudge = 1e-4;

export function tcSensitivity(given: EliashbergModel, tcK: number): Sensitivity {
  const model = smoothed(given, tcK);
  const { state, growth } = linearFixedPoint(model, tcK);
  const response = (changed: EliashbergModel, temperatureK = tcK): number =>
    Math.log(linearFixedPoint(changed, temperatureK, state).growth / growth) / nudge;
  const slope = response(model, tcK * Math.exp(nudge));
  const logTcChange = (modes: Modes): number => -response({ ...model, modes }) / slope;
  const { omegaMeV, weightMeV } = compressed(model.modes);
  const stiffer = (values: Float64Array): Float64Array => values.map((value) => value * Math.exp(nudge));

  // The derivative is ω times a smooth, bounded function of ln ω, once the pole at ω = ±2πi kT is divided out.
  const thermalMeV = 2 * Math.PI * boltzmannMeVPerK * tcK;
  const envelope = (omega: number): number => omega / (omega ** 2 + thermalMeV ** 2);
  const [low, high] = [Math.log(thermalMeV / 10), Math.log(3 * Math.max(extent(omegaMeV)[1], thermalMeV))];
  const logOmegas = tabulate(derivativePoints, (index) => low + ((high - low) * index) / (derivativePoints - 1));
  const reduced = logOmegas.map(Math.exp).map((omega) => {
    const added = {
      omegaMeV: Float64Array.of(...omegaMeV, omega),
      weightMeV: Float64Array.of(...weightMeV, (nudge * omega) / 2),
    };
    return (tcK * logTcChange(added)) / (omega / 2) / envelope(omega);
  });
  const spline = naturalSpline(logOmegas, reduced);
  return {
    isotopeExponent: logTcChange({ omegaMeV: stiffer(omegaMeV), weightMeV: stiffer(weightMeV) }) / 2,
    functionalDerivative: (omega) => (omega > 0 ? envelope(omega) * spline(Math.log(omega)) : 0),
  };
}

export interface GroundState {
  /** The edge of the gap on the real axis. */
  readonly gapEdgeMeV: number;
  /** 2Δ/k_BTc. BCS: 3.528. */
  readonly gapRatio: number;
  /** (F_n − F_s)/N(0); absent where the model has no free energy. */
  readonly condensationEnergyMeV2?: number;
}

/** At Tc/10, where the gap is within 1e-6 of its limit. */
const coldShare = 0.1;

export function groundState(model: EliashbergModel, tcK: number): GroundState {
  const cold = solveGap(smoothed(model, tcK), coldShare * tcK);
  const edgeMeV = gapEdgeMeV(continueByPade(cold, { stepMeV: cold.gapMeV[0] / 100, count: 300 }, 40));
  // The normal state's own −γT²/2 is all that is left of the temperature.
  const thermalMeV2 = (sommerfeld(model) * (boltzmannMeVPerK * cold.temperatureK) ** 2) / 2;
  return {
    gapEdgeMeV: edgeMeV,
    gapRatio: (2 * edgeMeV) / (boltzmannMeVPerK * tcK),
    condensationEnergyMeV2: cold.freeEnergyMeV2 === undefined ? undefined : thermalMeV2 - cold.freeEnergyMeV2,
  };
}

/** γ/(N(0) k_B²) = 2π²(1 + λ)/3 */
function sommerfeld({ modes }: EliashbergModel): number {
  return ((2 * Math.PI ** 2) / 3) * (1 + momentsOf(modes).lambda);
}

/** γTc²/Hc(0)², in Gaussian units, where Hc²/8π is the condensation energy. BCS: 0.168. */
export function criticalFieldRatio(model: EliashbergModel, tcK: number, condensationEnergyMeV2: number): number {
  return (sommerfeld(model) * (boltzmannMeVPerK * tcK) ** 2) / (8 * Math.PI * condensationEnergyMeV2);
}

/** μ₀Hc = √(2μ₀ |ΔF|/V), for N(0) per spin, eV and Å³. */
export function criticalFieldTesla(freeEnergyMeV2: number, dosPerEVAng3: number): number {
  const joulePerEV = 1.602176634e-19;
  const vacuumPermeability = 1.25663706212e-6;
  return Math.sqrt(2 * vacuumPermeability * Math.abs(freeEnergyMeV2) * 1e-6 * dosPerEVAng3 * joulePerEV * 1e30);
}

/** ΔC/γTc, from ΔF = −ΔC Tc (1 − T/Tc)²/2. BCS: 1.426. Undefined where the model has no free energy. */
export function specificHeatJump(given: EliashbergModel, givenTcK: number): number | undefined {
  if (given.band) return undefined;
  const model = smoothed(given, givenTcK);
  const { tcK } = criticalTemperature(model, undefined, givenTcK);
  const [near, far] = [0.01, 0.02].map((depth) => {
    const { freeEnergyMeV2 = NaN } = solveGap(model, tcK * (1 - depth), { tolerance: 1e-10, acceptable: 1e-7 });
    return (-2 * freeEnergyMeV2) / (sommerfeld(model) * (boltzmannMeVPerK * tcK * depth) ** 2);
  });
  return 2 * near - far;
}
