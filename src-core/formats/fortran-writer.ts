// Fortran's ES20.10, written straight into bytes: a real-axis run writes some 200,000 numbers.

export const fieldWidth = 20;

const decimals = 10;
const lowestExponent = -99;
const powersOfTen = Float64Array.from({ length: 200 }, (_, index) => Number(`1e${decimals - lowestExponent - index}`));
const [blank, newline, minus, plus, point, zero, letterE] = [..." \n-+.0E"].map((character) => character.charCodeAt(0));

function writeDigits(bytes: Uint8Array, end: number, value: number, count: number): void {
  for (let place = 1, rest = value | 0; place <= count; place++, rest = (rest / 10) | 0)
    bytes[end - place] = zero + (rest % 10);
}

/** Into the blank field that ends at `end`. What is too small for an exponent of two digits becomes 0. */
function writeField(bytes: Uint8Array, end: number, value: number): void {
  const size = Math.abs(value);
  if (!(size < 9e99)) {
    const text = Number.isNaN(value) ? "NaN" : "*".repeat(fieldWidth - 1);
    return bytes.set(new TextEncoder().encode(text), end - text.length);
  }
  let exponent = size < 1e-99 ? 0 : Math.max(lowestExponent, Math.floor(Math.log10(size)));
  let digits = Math.round(size * powersOfTen[exponent - lowestExponent]);
  if (digits >= 1e11) digits = Math.round(size * powersOfTen[++exponent - lowestExponent]);
  const upper = Math.floor(digits / 1e5);
  writeDigits(bytes, end, Math.abs(exponent), 2);
  bytes[end - 3] = exponent < 0 ? minus : plus;
  bytes[end - 4] = letterE;
  writeDigits(bytes, end - 4, digits - upper * 1e5, 5);
  writeDigits(bytes, end - 9, upper % 1e5, 5);
  bytes[end - 15] = point;
  bytes[end - 16] = zero + ((upper / 1e5) | 0);
  if (value < 0 && digits > 0) bytes[end - 17] = minus;
}

export interface ScaledColumn {
  readonly values: ArrayLike<number>;
  readonly factor?: number;
}

/** @param heading ASCII text to go first, with its line end. */
export function writeScientificRows(columns: readonly ScaledColumn[], rowCount: number, heading = ""): Uint8Array {
  const rowLength = columns.length * fieldWidth + 1;
  const file = new Uint8Array(heading.length + rowCount * rowLength).fill(blank);
  const bytes = file.subarray(new TextEncoder().encodeInto(heading, file).written);
  columns.forEach(({ values, factor = 1 }, column) => {
    for (let row = 0; row < rowCount; row++)
      writeField(bytes, row * rowLength + (column + 1) * fieldWidth, values[row] * factor);
  });
  for (let row = 1; row <= rowCount; row++) bytes[row * rowLength - 1] = newline;
  return file;
}
