import { ChemElements } from "@chemistry/elements";

export interface ChemicalElement {
  readonly symbol: string;
  readonly atomicNumber: number;
  readonly covalentRadiusAng: number;
  /** Jmol's. */
  readonly colour: string;
}

/** Of a label such as `Fe2`, `fe_up`, `C1` or `26`. */
export function elementOf(label: string): ChemicalElement | undefined {
  const letters = /^[a-z]{1,2}/i.exec(label)?.[0] ?? "";
  const symbol = letters.slice(0, 1).toUpperCase() + letters.slice(1).toLowerCase();
  const found = /^\d+$/.test(label)
    ? ChemElements.getById(Number(label))
    : (ChemElements.getBySymbol(symbol) ?? ChemElements.getBySymbol(symbol.slice(0, 1)));
  if (!found || found.id < 1) return undefined;
  return { symbol: found.symbol, atomicNumber: found.id, covalentRadiusAng: found.RCow || 1.5, colour: found.color };
}
