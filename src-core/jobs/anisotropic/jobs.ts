import type { Job } from "../job.js";

export const anisotropicJobs: readonly Job[] = [];
