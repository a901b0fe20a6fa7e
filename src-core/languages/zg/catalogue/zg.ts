import { Catalogue } from "../../catalogue.js";
import { interpolationKeywords } from "../../qe/common/interpolation-keywords.js";
import { numbered } from "../../qe/common/numbered.js";
import { mapKeywords, rotationsKeyword, scatteringFactorKeywords } from "./map.js";
import { zgReleases } from "./releases.js";

export const zgCatalogue = new Catalogue(zgReleases, [
  ...interpolationKeywords,
  {
    name: "ZG_conf",
    type: "logical",
    default: true,
    description:
      "Builds the Zacharias–Giustino configuration: one displaced supercell that stands for the thermal average. Turn it off for `ph_unfold`.",
  },
  ...numbered(3, {
    name: "dim#",
    type: "integer",
    default: 0,
    defaultText: "none; it must be given",
    description:
      "The number of cells of the supercell along lattice vector #; 1 across a sheet. Larger supercells sample more q-points and need no relation to the q grid of the force constants.",
  }),
  {
    name: "T",
    type: "real",
    default: 0,
    unit: "K",
    description:
      "The temperature that sets the amplitude of each mode through its Bose–Einstein occupation. At 0 only zero-point motion remains.",
  },
  {
    name: "T_array",
    type: "real",
    default: -1,
    shape: [100],
    unit: "K",
    defaultText: "none",
    description:
      "Further temperatures, each of which gets its own configuration with the same signs. `T` is run as well, and the search of `compute_error` is switched off.",
  },
  {
    name: "atm_zg",
    type: "string",
    default: "",
    shape: [10],
    length: 3,
    defaultText: "the names in `flfrc`",
    description: "The name written for each atom type in the output, in the order of the force-constant file.",
  },
  {
    name: "flscf",
    type: "string",
    default: "",
    length: 256,
    isPath: true,
    description:
      "The pw.x input of the unit cell. From it ZG.x writes pw.x inputs for the displaced and the undisplaced supercell; it must set `mixing_beta`, or those are unreadable.",
  },
  {
    name: "compute_error",
    type: "logical",
    default: true,
    description:
      "Tries sets of signs until the cross terms between modes fall below `error_thresh`. Turn it off for large supercells, where any set will do, and for `single_ph_displ`.",
  },
  {
    name: "error_thresh",
    type: "real",
    default: 0.3,
    description:
      "The relative size of the cross terms at which the search over signs ends. If `niters` attempts do not reach it, ZG.x stops with an error and empty files.",
  },
  {
    name: "niters",
    type: "integer",
    default: 15000,
    description: "The largest number of sets of signs that `compute_error` tries.",
  },
  {
    name: "nconfs",
    type: "integer",
    default: 1,
    description:
      "The number of configurations, with random signs, written for each temperature. More than one switches `compute_error` off.",
  },
  {
    name: "synch",
    type: "logical",
    default: false,
    description:
      "Aligns the phases of the eigenvectors from one q-point to the next before they are summed. The modes of set A can lose most of their amplitude under it; see `incl_qA`.",
  },
  {
    name: "incl_qA",
    type: "logical",
    default: true,
    description:
      "Includes the q-points that equal their own negative (set A: Γ and some on the zone boundary). Their weight vanishes in large supercells. Leaving them out lowers the mean-square displacements but not the printed energies.",
  },
  {
    name: "q_external",
    type: "logical",
    default: false,
    description:
      "Reads the q-points from a list after the namelists instead of deriving them from the supercell. The list must hold one of each pair ±q that the supercell admits.",
  },
  {
    name: "qhat_in",
    type: "real",
    default: 0.1,
    shape: [3],
    description:
      "The direction from which Γ is approached for the LO-TO splitting. It acts only on a 1 × 1 × 1 supercell.",
  },
  {
    name: "single_ph_displ",
    type: "logical",
    default: false,
    description:
      "Also writes the displacement pattern of each single mode, for electron-phonon matrix elements by finite differences. It needs `compute_error = .false.` and one temperature.",
  },
  {
    name: "ZG_strf",
    type: "logical",
    default: false,
    description:
      "Computes the scattering intensity of the configuration at the vectors in `qpts_strf.dat`, and reads `&strf_ZG`.",
  },
  {
    name: "ph_unfold",
    type: "logical",
    default: false,
    description:
      "Unfolds the phonons of a supercell, whose force constants `flfrc` holds, onto the unit cell. It needs `ZG_conf = .false.`, `&phonon_unfold` and a list of q-points.",
  },
  {
    name: "ASDM",
    type: "logical",
    default: false,
    description:
      "Runs one step of the anharmonic special displacement method, which iterates the force constants to self-consistency at `T`, and reads `&A_ZG`.",
  },
]);

export const structureFactorCatalogue = new Catalogue(zgReleases, [
  ...scatteringFactorKeywords,
  {
    name: "qpts_strf",
    type: "integer",
    default: 0,
    description:
      "How many scattering vectors are read from `qpts_strf.dat`, which disca.x writes in crystal coordinates.",
  },
  ...mapKeywords({ kmax: 10, Np: 100 }),
  rotationsKeyword,
]);

export const unfoldingCatalogue = new Catalogue(zgReleases, [
  ...numbered(3, {
    name: "dim#",
    type: "integer",
    default: 0,
    defaultText: "that of `&input`",
    description:
      "The number of unit cells along lattice vector # of the supercell in `flfrc`. It replaces the value in `&input`.",
  }),
  ...numbered(3, {
    name: "ng#",
    type: "integer",
    default: 10,
    description:
      "How far the sum over reciprocal lattice vectors runs along direction #. Raise it until the weights of a perfect supercell are 0 or 1.",
  }),
  {
    name: "flfrq",
    type: "string",
    default: "frequencies.dat",
    length: 256,
    isPath: true,
    description: "The file that gets the frequencies of the supercell at each q-point.",
  },
  {
    name: "flweights",
    type: "string",
    default: "unfold_weights.dat",
    length: 256,
    isPath: true,
    description: "The file that gets the spectral weight of each of those modes.",
  },
]);

export const anharmonicCatalogue = new Catalogue(zgReleases, [
  {
    name: "apply_fd",
    type: "logical",
    default: false,
    description:
      "The first half of an iteration: writes one pw.x input for each atom of the configuration moved by ±`fd_displ` along each axis. It needs `flscf`.",
  },
  {
    name: "read_fd_forces",
    type: "logical",
    default: false,
    description:
      "The second half of an iteration: reads the pw.x outputs in `fd_forces/` and writes new force constants.",
  },
  {
    name: "fd_displ",
    type: "real",
    default: 0.01058353,
    unit: "Å",
    description:
      "The step of the finite differences; the default is 0.02 bohr. Use the same value when the forces are read.",
  },
  {
    name: "iter_idx",
    type: "integer",
    default: 1,
    description: "The number of this iteration, which goes into the names of its files. It must exceed `iter_idx0`.",
  },
  {
    name: "iter_idx0",
    type: "integer",
    default: 0,
    description: "The first iteration whose force constants enter the average of `mixing`.",
  },
  {
    name: "mixing",
    type: "logical",
    default: false,
    description:
      "Averages the new force constants with those of the iterations since `iter_idx0`, which damps oscillations.",
  },
  {
    name: "incl_epsil",
    type: "logical",
    default: false,
    description:
      "Copies the dielectric tensor and Born charges into the new force-constant file, so that a polar crystal keeps its dipole term.",
  },
  {
    name: "poly",
    type: "logical",
    default: false,
    description:
      "Starts the iteration from a relaxed, locally disordered (polymorphous) supercell. It writes `ZG-relax.in` or, once `ZG-relax.out` exists, the finite displacements of that structure.",
  },
  {
    name: "poly_fd_forces",
    type: "logical",
    default: false,
    description:
      "Reads the forces on the displaced polymorphous supercell from `fd_forces/` and writes its force constants. It needs `poly`.",
  },
  {
    name: "update_equil",
    type: "logical",
    default: false,
    description:
      "Moves the reference positions by a Newton step towards the minimum of the free energy. It matters only where symmetry leaves positions free.",
  },
]);
