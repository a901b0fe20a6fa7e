// The passes of Stockham's self-sorting FFT. A pass of radix r splits `stride` interleaved transforms of length r·m
// into r·stride of length m:  y[q + stride(rp + k)] = w^(pk·stride) Σⱼ x[q + stride(p + jm)] e^(−2πi jk/r),
// where w = e^(−2πi/n) and n = r·m·stride.

export type Pass = (
  m: number,
  stride: number,
  xRe: Float64Array,
  xIm: Float64Array,
  yRe: Float64Array,
  yIm: Float64Array,
  wRe: Float64Array,
  wIm: Float64Array,
) => void;

const SIN_THIRD = Math.sqrt(3) / 2;
const COS_FIFTH = (Math.sqrt(5) - 1) / 4;
const COS_TWO_FIFTHS = -(Math.sqrt(5) + 1) / 4;
const SIN_FIFTH = Math.sin((2 * Math.PI) / 5);
const SIN_TWO_FIFTHS = Math.sin((4 * Math.PI) / 5);

const radix2: Pass = (m, stride, xRe, xIm, yRe, yIm, wRe, wIm) => {
  const gap = m * stride;
  for (let start = 0; start < gap; start += stride) {
    const c = wRe[start];
    const s = wIm[start];
    for (let from = start, to = 2 * start, end = start + stride; from < end; from++, to++) {
      const dRe = xRe[from] - xRe[from + gap];
      const dIm = xIm[from] - xIm[from + gap];
      yRe[to] = xRe[from] + xRe[from + gap];
      yIm[to] = xIm[from] + xIm[from + gap];
      yRe[to + stride] = dRe * c - dIm * s;
      yIm[to + stride] = dRe * s + dIm * c;
    }
  }
};

const radix3: Pass = (m, stride, xRe, xIm, yRe, yIm, wRe, wIm) => {
  const gap = m * stride;
  for (let start = 0; start < gap; start += stride) {
    // prettier-ignore
    const c1 = wRe[start], s1 = wIm[start], c2 = wRe[2 * start], s2 = wIm[2 * start];
    for (let from = start, to = 3 * start, end = start + stride; from < end; from++, to++) {
      // prettier-ignore
      const aRe = xRe[from], bRe = xRe[from + gap], cRe = xRe[from + 2 * gap],
        aIm = xIm[from], bIm = xIm[from + gap], cIm = xIm[from + 2 * gap],
        evenRe = aRe - 0.5 * (bRe + cRe), oddRe = SIN_THIRD * (bIm - cIm),
        evenIm = aIm - 0.5 * (bIm + cIm), oddIm = SIN_THIRD * (cRe - bRe);
      yRe[to] = aRe + (bRe + cRe);
      yIm[to] = aIm + (bIm + cIm);
      yRe[to + stride] = (evenRe + oddRe) * c1 - (evenIm + oddIm) * s1;
      yIm[to + stride] = (evenRe + oddRe) * s1 + (evenIm + oddIm) * c1;
      yRe[to + 2 * stride] = (evenRe - oddRe) * c2 - (evenIm - oddIm) * s2;
      yIm[to + 2 * stride] = (evenRe - oddRe) * s2 + (evenIm - oddIm) * c2;
    }
  }
};

const radix4: Pass = (m, stride, xRe, xIm, yRe, yIm, wRe, wIm) => {
  const gap = m * stride;
  for (let start = 0; start < gap; start += stride) {
    // prettier-ignore
    const c1 = wRe[start], c2 = wRe[2 * start], c3 = wRe[3 * start],
      s1 = wIm[start], s2 = wIm[2 * start], s3 = wIm[3 * start];
    for (let from = start, to = 4 * start, end = start + stride; from < end; from++, to++) {
      // prettier-ignore
      const aRe = xRe[from], bRe = xRe[from + gap], cRe = xRe[from + 2 * gap], dRe = xRe[from + 3 * gap],
        aIm = xIm[from], bIm = xIm[from + gap], cIm = xIm[from + 2 * gap], dIm = xIm[from + 3 * gap],
        re1 = aRe - cRe + (bIm - dIm), im1 = aIm - cIm - (bRe - dRe),
        re2 = aRe + cRe - (bRe + dRe), im2 = aIm + cIm - (bIm + dIm),
        re3 = aRe - cRe - (bIm - dIm), im3 = aIm - cIm + (bRe - dRe);
      yRe[to] = aRe + cRe + (bRe + dRe);
      yIm[to] = aIm + cIm + (bIm + dIm);
      yRe[to + stride] = re1 * c1 - im1 * s1;
      yIm[to + stride] = re1 * s1 + im1 * c1;
      yRe[to + 2 * stride] = re2 * c2 - im2 * s2;
      yIm[to + 2 * stride] = re2 * s2 + im2 * c2;
      yRe[to + 3 * stride] = re3 * c3 - im3 * s3;
      yIm[to + 3 * stride] = re3 * s3 + im3 * c3;
    }
  }
};

const radix5: Pass = (m, stride, xRe, xIm, yRe, yIm, wRe, wIm) => {
  const gap = m * stride;
  for (let start = 0; start < gap; start += stride) {
    // prettier-ignore
    const c1 = wRe[start], c2 = wRe[2 * start], c3 = wRe[3 * start], c4 = wRe[4 * start],
      s1 = wIm[start], s2 = wIm[2 * start], s3 = wIm[3 * start], s4 = wIm[4 * start];
    for (let from = start, to = 5 * start, end = start + stride; from < end; from++, to++) {
      // prettier-ignore
      const aRe = xRe[from], aIm = xIm[from],
        bRe = xRe[from + gap], cRe = xRe[from + 2 * gap], dRe = xRe[from + 3 * gap], eRe = xRe[from + 4 * gap],
        bIm = xIm[from + gap], cIm = xIm[from + 2 * gap], dIm = xIm[from + 3 * gap], eIm = xIm[from + 4 * gap],
        even1Re = aRe + COS_FIFTH * (bRe + eRe) + COS_TWO_FIFTHS * (cRe + dRe),
        even1Im = aIm + COS_FIFTH * (bIm + eIm) + COS_TWO_FIFTHS * (cIm + dIm),
        even2Re = aRe + COS_TWO_FIFTHS * (bRe + eRe) + COS_FIFTH * (cRe + dRe),
        even2Im = aIm + COS_TWO_FIFTHS * (bIm + eIm) + COS_FIFTH * (cIm + dIm),
        odd1Re = SIN_FIFTH * (bIm - eIm) + SIN_TWO_FIFTHS * (cIm - dIm),
        odd1Im = SIN_FIFTH * (eRe - bRe) + SIN_TWO_FIFTHS * (dRe - cRe),
        odd2Re = SIN_TWO_FIFTHS * (bIm - eIm) - SIN_FIFTH * (cIm - dIm),
        odd2Im = SIN_TWO_FIFTHS * (eRe - bRe) - SIN_FIFTH * (dRe - cRe);
      yRe[to] = aRe + (bRe + eRe) + (cRe + dRe);
      yIm[to] = aIm + (bIm + eIm) + (cIm + dIm);
      yRe[to + stride] = (even1Re + odd1Re) * c1 - (even1Im + odd1Im) * s1;
      yIm[to + stride] = (even1Re + odd1Re) * s1 + (even1Im + odd1Im) * c1;
      yRe[to + 2 * stride] = (even2Re + odd2Re) * c2 - (even2Im + odd2Im) * s2;
      yIm[to + 2 * stride] = (even2Re + odd2Re) * s2 + (even2Im + odd2Im) * c2;
      yRe[to + 3 * stride] = (even2Re - odd2Re) * c3 - (even2Im - odd2Im) * s3;
      yIm[to + 3 * stride] = (even2Re - odd2Re) * s3 + (even2Im - odd2Im) * c3;
      yRe[to + 4 * stride] = (even1Re - odd1Re) * c4 - (even1Im - odd1Im) * s4;
      yIm[to + 4 * stride] = (even1Re - odd1Re) * s4 + (even1Im - odd1Im) * c4;
    }
  }
};

export const passOfRadix: Readonly<Record<number, Pass>> = { 2: radix2, 3: radix3, 4: radix4, 5: radix5 };
