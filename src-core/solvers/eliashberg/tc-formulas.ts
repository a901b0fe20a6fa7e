import { boltzmannMeVPerK } from "../../crystal/units.js";
import type { Moments } from "./modes.js";

export interface TcEstimates {
  /** McMillan's formula with ω_log/1.2, which EPW 5.3 prints as "Allen-Dynes". */
  readonly tcMcMillanK: number;
  /** With the factors f₁ and f₂ (Allen and Dynes, PRB 12, 905). */
  readonly tcAllenDynesK: number;
  /** Xie et al., npj Comput. Mater. 8, 14. Null next to its pole, where it means nothing. */
  readonly tcMachineLearnedK: number | null;
}

/** Here μ* refers to the highest phonon energy. Where it outweighs λ the formulas give 0. */
export function estimateTc({ lambda, omegaLogMeV, omega2MeV }: Moments, muStar: number): TcEstimates {
  const net = lambda - muStar * (1 + 0.62 * lambda);
  const tcMcMillanK = net > 0 ? (omegaLogMeV / 1.2 / boltzmannMeVPerK) * Math.exp((-1.04 * (1 + lambda)) / net) : 0;
  const ratio = omegaLogMeV / omega2MeV;
  const f1 = Math.cbrt(1 + (lambda / (2.46 * (1 + 3.8 * muStar))) ** 1.5);
  const f2 = 1 + ((1 / ratio - 1) * lambda ** 2) / (lambda ** 2 + ((1.82 * (1 + 6.3 * muStar)) / ratio) ** 2);
  const fOmega = (1.92 * (lambda + ratio - Math.cbrt(muStar))) / (Math.sqrt(lambda) * Math.exp(ratio)) - 0.08;
  const fMu = muStar > 0 ? 1 + (6.86 * Math.exp(-lambda / muStar)) / (1 / lambda - muStar - ratio) : 1;
  const isSound = Math.abs(fMu - 1) < 0.5 && fOmega > 0;
  return {
    tcMcMillanK,
    tcAllenDynesK: f1 * f2 * tcMcMillanK,
    tcMachineLearnedK: isSound ? fOmega * fMu * tcMcMillanK : null,
  };
}
