export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median wall time in ms, after `warmUps` calls that do not count. */
export async function medianMs(work, { warmUps = 5, runs = 15 } = {}) {
  const times = [];
  for (let run = -warmUps; run < runs; run++) {
    const start = performance.now();
    await work(run + warmUps);
    if (run >= 0) times.push(performance.now() - start);
  }
  return median(times);
}
