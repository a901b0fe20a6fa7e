// Small data files with known integrals.
export const rowsOf = (rows, separator = " ") => rows.map((row) => row.join(separator)).join("\n") + "\n";

export const grid = (count, step, first = step) => Array.from({ length: count }, (_, j) => first + j * step);

/** α²F = λ ω g(ω)/2 with g a normalised Gaussian, so that its coupling is λ. */
export const peak = (omega, lambda = 0.8, centre = 20.5, width = 2) =>
  (lambda * omega * Math.exp(-(((omega - centre) / width) ** 2) / 2)) / (2 * width * Math.sqrt(2 * Math.PI));

export const omegas = grid(160, 0.25);

/** A row for each of `omegas`, with a cell from each function. */
export const tableOf = (...cells) => rowsOf(omegas.map((omega, j) => [omega, ...cells.map((cell) => cell(omega, j))]));

export const spectrumText = `# omega (meV) a2F\n${tableOf((omega) => peak(omega))}`;

/** N = 2 + ε/10 states per eV, with ε from the Fermi level at 8 eV. */
export const dosText = `# E (eV) dos(E) EFermi = 8.0 eV\n${rowsOf(grid(41, 0.5, -2).map((e) => [e, 2 + (e - 8) / 10]))}`;

export const coulombEnergies = grid(5, 3, -1.5);
export const coulombAt = (e, f) => 1 + (e + f) / 100 + (e - f) / 1000;
export const coulombRows = coulombEnergies.flatMap((e) => coulombEnergies.map((f) => [e, f, coulombAt(e, f)]));
export const coulombText = `# E (eV)  E' (eV)  W (eV)  EFermi = 4\n${rowsOf(coulombRows)}`;
