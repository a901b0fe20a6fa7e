import { findOnPath } from "../../scripts/project.js";

const needed = ["epw.x", "pw.x", "ph.x", "q2r.x", "matdyn.x", "wannier90.x", "mpirun"];

export const programLack = !needed.every((name) => findOnPath(name)) && "Debian's quantum-espresso and wannier90";

/** For Open MPI in a container: as root, with more ranks than cores, and over shared memory alone. */
export const programEnvironment = {
  ESPRESSO_PSEUDO: "/usr/share/espresso/pseudo",
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  OMPI_MCA_mpi_yield_when_idle: "1",
  OMPI_MCA_ess_singleton_isolated: "1",
  OMPI_MCA_oob_tcp_if_include: "lo",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
};

/** A name that a shell, sbatch or the editor would each make something of. */
export const oddName = "-a b'$(touch HIT);`touch HIT` ${env:HOME} %j*";
