export function checkWithin(name: string, value: number, least: number, greatest: number): void {
  if (typeof value !== "number" || !(value >= least && value <= greatest)) {
    throw new RangeError(`${name} must be a number from ${least} to ${greatest}, not ${value}.`);
  }
}

export function checkPositive(name: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0)) throw new RangeError(`${name} must be a positive number, not ${value}.`);
}
