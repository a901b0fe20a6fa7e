/** One thread, and an MPI that starts quickly. */
export const singleProcess = {
  ...process.env,
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  OMPI_MCA_ess_singleton_isolated: "1",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self",
};
