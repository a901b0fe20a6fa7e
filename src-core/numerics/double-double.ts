/** The unevaluated sum hi + lo, good to about 1e-32 of the operands. */
export interface DoubleDouble {
  readonly hi: number;
  readonly lo: number;
}

const LN2: DoubleDouble = { hi: Math.LN2, lo: 2.3190468138462996e-17 };
const HALVINGS = 6;
const TAYLOR_TERMS = 11;

export function exact(value: number): DoubleDouble {
  return { hi: value, lo: 0 };
}

/** The leading 26 bits (Veltkamp's split), whose products are exact. */
function upperHalf(value: number): number {
  const spread = 134217729 * value;
  return spread - (spread - value);
}

function normalised(large: number, small: number): DoubleDouble {
  const hi = large + small;
  return { hi, lo: small - (hi - large) };
}

export function negative({ hi, lo }: DoubleDouble): DoubleDouble {
  return { hi: -hi, lo: -lo };
}

export function plus(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const sum = a.hi + b.hi;
  const ofB = sum - a.hi;
  return normalised(sum, a.hi - (sum - ofB) + (b.hi - ofB) + (a.lo + b.lo));
}

export function product(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const rounded = a.hi * b.hi;
  const aUpper = upperHalf(a.hi);
  const bUpper = upperHalf(b.hi);
  const aLower = a.hi - aUpper;
  const bLower = b.hi - bUpper;
  const error = aUpper * bUpper - rounded + aUpper * bLower + aLower * bUpper + aLower * bLower;
  return normalised(rounded, error + (a.hi * b.lo + a.lo * b.hi));
}

export function quotient(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const first = a.hi / b.hi;
  return normalised(first, plus(a, product(b, exact(-first))).hi / b.hi);
}

let inverseFactorials: DoubleDouble[] | undefined;

/** eˣ = 2ᵏ (eʳ)⁶⁴, with a series for eʳ − 1. The relative error is about 1e-32 · (1 + |x|), for |x| < 600. */
export function exponential(x: DoubleDouble): DoubleDouble {
  inverseFactorials ??= tabulateInverseFactorials();
  const k = Math.round(x.hi / Math.LN2);
  const r = product(plus(x, product(LN2, exact(-k))), exact(2 ** -HALVINGS));
  let excess = exact(0);
  for (let n = TAYLOR_TERMS; n > 0; n--) excess = product(r, plus(inverseFactorials[n], excess));
  for (let step = 0; step < HALVINGS; step++) excess = product(excess, plus(excess, exact(2)));
  const { hi, lo } = plus(exact(1), excess);
  const power = 2 ** k;
  return { hi: hi * power, lo: lo * power };
}

function tabulateInverseFactorials(): DoubleDouble[] {
  const table = [exact(1)];
  for (let n = 1; n <= TAYLOR_TERMS; n++) table.push(quotient(table[n - 1], exact(n)));
  return table;
}
