export interface Complex {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function complexZeros(length: number): Complex {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}
