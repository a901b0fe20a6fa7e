import type { Progress } from "../solvers/progress.js";

/** Passes a report on at most once in `intervalMs`. */
export function throttled(progress: Progress, intervalMs = 200): Progress {
  let last = Date.now();
  return (message, fraction) => {
    if (Date.now() - last < intervalMs) return;
    last = Date.now();
    progress(message, fraction);
  };
}
