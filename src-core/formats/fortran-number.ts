const real = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d+))?$/i;
const special = /^([+-]?)(?:(nan)|inf(?:inity)?)$/i;
const largestInteger = 2 ** 31 - 1;

/** A real as Fortran reads it: also `1.0d-3`, `1.0-105`, `NaN` and `Infinity`. */
export function parseReal(text: string): number | undefined {
  const number = real.exec(text);
  if (number) return Number(`${number[1]}e${number[2] ?? number[3] ?? 0}`);
  const word = special.exec(text);
  if (!word) return undefined;
  return word[2] ? NaN : Number(`${word[1]}Infinity`);
}

/** A default-kind (32-bit) Fortran integer. */
export function parseInteger(text: string): number | undefined {
  if (!/^[+-]?\d+$/.test(text)) return undefined;
  const value = Number(text);
  return value >= -largestInteger - 1 && value <= largestInteger ? value + 0 : undefined;
}
