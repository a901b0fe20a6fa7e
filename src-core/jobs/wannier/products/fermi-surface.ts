// `fermi_surface_plot`.
import { reciprocal, type Vector3 } from "../../../crystal/lattice.js";
import { fermiSurfaceScene } from "../../../figures/fermi-surface.js";
import { writeBxsf } from "../../../formats/volumes/bxsf.js";
import { meshSampling } from "../../../solvers/wannier/interpolation/fourier.js";
import { hoppingsOf } from "../../../solvers/wannier/interpolation/replicas.js";
import { byBand, interpolateBands } from "../../../solvers/wannier/interpolation/states.js";
import {
  requireAffordable,
  requiredModel,
  settingError,
  takesLong,
  writtenBy,
  type Product,
  type Source,
  type View,
} from "./product.js";

/** The view is drawn at each edit, and smooths what it is given. */
const maxShownDivisions = 24;

export function fermiSurfaceProduct(source: Source): Product {
  const { input, crystal, progress } = source;
  if (!input.isOn("fermi_surface_plot")) return {};
  const model = requiredModel(source, "fermi_surface_plot");
  const divisions = input.number("fermi_surface_num_points") ?? 0;
  if (divisions < 1)
    throw settingError(source, "fermi_surface_num_points", "fermi_surface_num_points must be at least 1");
  requireAffordable(source, "fermi_surface_num_points", divisions ** 3, model.size);
  const givenEV = input.number("fermi_energy") ?? input.number("fermi_energy_min");
  const fermiEnergyEV = givenEV ?? 0;
  const reciprocalLattice = reciprocal(crystal.cellAng);

  function bandsOn(count: number): { size: Vector3; bandsEV: Float64Array[] } {
    const size = [count, count, count] as const;
    // wannier90.x takes no replicas for this file, whatever `use_ws_distance` says.
    const { energiesEV } = interpolateBands(hoppingsOf(model.hamiltonianEV(), model.list()), meshSampling(size), {
      onProgress: (fraction) => progress("interpolating the Fermi surface", fraction),
    });
    return { size, bandsEV: byBand(energiesEV, model.size) };
  }

  function content(): Iterable<Uint8Array> {
    const { size, bandsEV } = bandsOn(divisions);
    const bands = bandsEV.map((energies, band) => ({ name: `${band + 1}`, energies }));
    return writeBxsf({
      comments: [writtenBy],
      fermiEnergy: fermiEnergyEV,
      size,
      origin: [0, 0, 0],
      reciprocalLattice,
      bands,
    });
  }

  const shownDivisions = Math.min(divisions, maxShownDivisions);
  function view(): View {
    const { size, bandsEV } = bandsOn(shownDivisions);
    const bands = bandsEV.map((energies, band) => ({
      label: `band ${band + 1}`,
      energiesEV: energies.map((energyEV) => energyEV - fermiEnergyEV),
    }));
    return {
      scene: fermiSurfaceScene({ size, reciprocalLattice, unit: "Å⁻¹", bands }),
      notes:
        shownDivisions < divisions
          ? [`The Fermi surface is drawn from ${shownDivisions}³ points; the bxsf has ${divisions}³.`]
          : [],
    };
  }

  return {
    files: [{ name: `${input.seed}.bxsf`, content }],
    results: { fermiSurface: { divisions, fermiEnergyEV } },
    warnings: givenEV === undefined ? ["There is no fermi_energy, so the Fermi surface is taken at 0 eV."] : [],
    view,
    isSlow: takesLong(shownDivisions ** 3, model.size),
  };
}
