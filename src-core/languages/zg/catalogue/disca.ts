import { Catalogue } from "../../catalogue.js";
import { interpolationKeywords, matdynDiscaKeywords } from "../../qe/common/interpolation-keywords.js";
import { numbered } from "../../qe/common/numbered.js";
import { mapKeywords, rotationsKeyword, scatteringFactorKeywords } from "./map.js";
import { zgReleases } from "./releases.js";

export const discaCatalogue = new Catalogue(zgReleases, [
  ...interpolationKeywords,
  ...matdynDiscaKeywords,
  ...scatteringFactorKeywords,
  {
    name: "disca",
    type: "logical",
    default: true,
    description: "Computes the scattering. Without it only the modes are computed, and nothing is written.",
  },
  ...numbered(3, {
    name: "dim#",
    type: "integer",
    default: 0,
    defaultText: "none; it must be given",
    description:
      "The number of q-points along reciprocal vector # in each Brillouin zone. It sets both the resolution of the map and the grid of the Debye–Waller sum.",
  }),
  {
    name: "T",
    type: "integer",
    default: 0,
    unit: "K",
    description:
      "The temperature of the phonon occupations. Unlike that of ZG.x it is a whole number: `300.0` stops the program.",
  },
  {
    name: "atm_zg",
    type: "string",
    default: "Element",
    shape: [10],
    length: 3,
    description: "The name printed for each atom type, in the order of the force-constant file.",
  },
  ...numbered(3, {
    name: "nks#",
    type: "integer",
    default: 0,
    description: "The first Brillouin zone of the map along reciprocal vector #.",
  }),
  ...numbered(3, {
    name: "nksf#",
    type: "integer",
    default: 6,
    description: "One past the last Brillouin zone along reciprocal vector #: zones run from nks# to nksf# − 1.",
  }),
  {
    name: "plane_dir",
    type: "integer",
    default: 3,
    choices: [1, 2, 3],
    description: "The Cartesian axis normal to the plane of the map: 1 for x, 2 for y, 3 for z.",
  },
  {
    name: "plane_val",
    type: "real",
    default: 0,
    unit: "2π/alat",
    description: "Where the plane cuts that axis. Only grid points within 10⁻⁵ of it are kept.",
  },
  {
    name: "qstart",
    type: "integer",
    default: 1,
    description:
      "The first scattering vector of the plane that this run computes. With `qfinal` it splits a map over several runs.",
  },
  {
    name: "qfinal",
    type: "integer",
    default: 2,
    description:
      "The last scattering vector that this run computes; it cannot exceed the number in the plane. Left at its default, the map has two points.",
  },
  {
    name: "zero_one_phonon",
    type: "logical",
    default: true,
    description: "Computes the Bragg and one-phonon intensity. The one-phonon file includes the Bragg term.",
  },
  {
    name: "full_phonon",
    type: "logical",
    default: false,
    description:
      "Computes the intensity to all orders in the phonons, Bragg term included. It takes much longer than the one-phonon map.",
  },
  {
    name: "atom_resolved",
    type: "logical",
    default: false,
    description: "Also splits the intensity by pairs of atoms.",
  },
  {
    name: "mode_resolved",
    type: "logical",
    default: false,
    description:
      "Also splits the one-phonon intensity by branch. Every column includes the Bragg term, and only sums over degenerate branches have meaning.",
  },
  {
    name: "print_raw_data",
    type: "logical",
    default: false,
    description: "Also writes the intensities before broadening, which pp_disca.x reads.",
  },
  {
    name: "eps2",
    type: "real",
    default: 1e-15,
    unit: "Ry²",
    description:
      "Modes whose squared frequency is below this are left out. Raise it to drop spuriously soft acoustic modes.",
  },
  {
    name: "q_external",
    type: "logical",
    default: false,
    description:
      "Reads q-points from a list after the namelists instead of building the plane. The program then leaves its counts of points unset, so keep it off.",
  },
  ...numbered(3, { name: "nk#", type: "integer", default: 0, description: "Accepted as in matdyn.x, and not used." }),
  { name: "nosym", type: "logical", default: false, description: "Accepted as in matdyn.x, and not used." },
]);

export const discaMapCatalogue = new Catalogue(zgReleases, [...mapKeywords({ kmax: 10, Np: 100 }), rotationsKeyword]);

export const ppDiscaCatalogue = new Catalogue(zgReleases, [
  {
    name: "flstrfin",
    type: "string",
    default: "input_data.dat",
    length: 256,
    isPath: true,
    description:
      "The raw map to broaden, with Qx, Qy, Qz and the intensity in each row, as disca.x writes it under `print_raw_data`.",
  },
  {
    name: "flstrfout",
    type: "string",
    default: "output_data.dat",
    length: 256,
    isPath: true,
    description: "The file that gets the broadened map: two components of Q and the intensity.",
  },
  {
    name: "steps",
    type: "integer",
    default: 10000,
    description: "How many rows of `flstrfin` are read, from the top. Set it to the number of rows in that file.",
  },
  ...mapKeywords({ kmax: 5, Np: 400000 }),
]);
