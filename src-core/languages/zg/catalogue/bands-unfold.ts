import { Catalogue } from "../../catalogue.js";
import { numbered } from "../../qe/common/numbered.js";
import { zgReleases } from "./releases.js";

export const bandsUnfoldCatalogue = new Catalogue(zgReleases, [
  {
    name: "prefix",
    type: "string",
    default: "pwscf",
    length: 256,
    description: "The `prefix` of the pw.x run on the supercell.",
  },
  {
    name: "outdir",
    type: "string",
    defaultText: "`ESPRESSO_TMPDIR`, or `'./'`",
    length: 256,
    isPath: true,
    description: "The `outdir` of that run.",
  },
  {
    name: "filband",
    type: "string",
    default: "bands.out",
    length: 256,
    isPath: true,
    description: "The file that gets the band energies of the supercell.",
  },
  ...numbered(3, {
    name: "dim#",
    type: "integer",
    default: 1,
    description: "The number of unit cells along lattice vector # of the supercell.",
  }),
  {
    name: "poors_man",
    type: "logical",
    default: true,
    description:
      "Computes the spectral weights from the plane-wave coefficients, which is the unfolding itself. It does not run with pools.",
  },
  {
    name: "spin_component",
    type: "integer",
    default: 1,
    choices: [1, 2],
    otherValues: "error",
    description: "The spin channel of a spin-polarised run: 1 for up, 2 for down.",
  },
  {
    name: "lsigma",
    type: "logical",
    default: false,
    shape: [4],
    description:
      "`lsigma(i)` writes the expectation value of spin component i (1 to 3) for each state. It needs a noncollinear run.",
  },
  {
    name: "lsym",
    type: "logical",
    default: true,
    description: "In bands.x this classifies the states by symmetry. Here it only forces `no_overlap`.",
  },
  {
    name: "no_overlap",
    type: "logical",
    default: true,
    description:
      "Keeps the bands in order of energy. With this and `lsym` off, they are ordered by overlap with the k-point before.",
  },
  {
    name: "lp",
    type: "logical",
    default: false,
    description: "Writes the squared momentum matrix elements between valence and conduction states to `filp`.",
  },
  {
    name: "filp",
    type: "string",
    default: "p_avg.dat",
    length: 256,
    isPath: true,
    description: "The file that `lp` writes.",
  },
  {
    name: "firstk",
    type: "integer",
    default: 0,
    description: "The first k-point for which `lp` writes matrix elements.",
  },
  {
    name: "lastk",
    type: "integer",
    default: 10000000,
    description: "The last k-point for which `lp` writes matrix elements.",
  },
  {
    name: "plot_2d",
    type: "logical",
    default: false,
    description: "Writes each band over a plane of k-points, in a file of its own, instead of unfolding.",
  },
]);
