import { anisotropicJobs } from "./anisotropic/jobs.js";
import { electronPhononJobs } from "./electron-phonon/jobs.js";
import { epwIsotropicJob } from "./eliashberg/epw-job.js";
import { isomeJob } from "./eliashberg/isome-job.js";
import type { Job } from "./job.js";
import { memJob } from "./mem/job.js";
import { phononJobs } from "./phonons/jobs.js";
import { wannierJobs } from "./wannier/jobs.js";
import { zgJobs } from "./zg/jobs.js";

export const jobs: readonly Job[] = [
  memJob,
  ...electronPhononJobs,
  ...anisotropicJobs,
  epwIsotropicJob,
  isomeJob,
  ...wannierJobs,
  ...phononJobs,
  ...zgJobs,
];
