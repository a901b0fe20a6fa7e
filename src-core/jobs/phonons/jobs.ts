import type { Job } from "../job.js";

export const phononJobs: readonly Job[] = [];
