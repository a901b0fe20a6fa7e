// Modes as they are written out: followed through crossings, and as displacements.
import type { Modes } from "./modes.js";

/** Multiplies each row by its weight, and gives each vector unit length and a real first entry. In place. */
export function normalise({ size, re, im }: Modes, weights?: Float64Array): void {
  for (let start = 0; start < re.length; start += size) {
    let [squared, lead] = [0, -1];
    for (let row = 0, at = start; row < size; row++, at++) {
      const square = re[at] * re[at] + im[at] * im[at];
      if (lead < 0 && square > 1e-12) lead = at;
      squared += weights ? square * weights[row] ** 2 : square;
    }
    const length = Math.sqrt(squared * (re[lead] * re[lead] + im[lead] * im[lead]));
    const cos = re[lead] / length;
    const sin = im[lead] / length;
    for (let row = 0, at = start; row < size; row++, at++) {
      const weight = weights ? weights[row] : 1;
      const real = weight * (re[at] * cos + im[at] * sin);
      im[at] = at === lead ? 0 : weight * (im[at] * cos - re[at] * sin);
      re[at] = real;
    }
  }
}

/**
 * `eigen_similarity`: each branch in turn continues in the free mode whose displacements overlap most with its last.
 * @param weights 1/√M for each row.
 */
export function* followBranches<Batch extends Modes>(
  batches: Iterable<Batch>,
  weights: Float64Array,
): Generator<Batch> {
  let last: { re: Float64Array; im: Float64Array } | undefined;
  for (const batch of batches) {
    const { size, energiesRy } = batch;
    for (let first = 0; first < energiesRy.length; first += size) {
      const [re, im] = [batch.re, batch.im].map((part) => part.slice(first * size, (first + size) * size));
      const energies = energiesRy.slice(first, first + size);
      const free = [...energies.keys()];
      for (let branch = 0; last && branch < size; branch++) {
        const previous = last;
        const overlaps = free.map((mode) => {
          let [real, imaginary] = [0, 0];
          for (let row = 0, a = mode * size, b = branch * size; row < size; row++, a++, b++) {
            real += weights[row] ** 2 * (re[a] * previous.re[b] + im[a] * previous.im[b]);
            imaginary += weights[row] ** 2 * (re[a] * previous.im[b] - im[a] * previous.re[b]);
          }
          return Math.hypot(real, imaginary);
        });
        const [mode] = free.splice(overlaps.indexOf(Math.max(...overlaps)), 1);
        energiesRy[first + branch] = energies[mode];
        batch.re.set(re.subarray(mode * size, (mode + 1) * size), (first + branch) * size);
        batch.im.set(im.subarray(mode * size, (mode + 1) * size), (first + branch) * size);
      }
      last = {
        re: batch.re.slice(first * size, (first + size) * size),
        im: batch.im.slice(first * size, (first + size) * size),
      };
    }
    yield batch;
  }
}
