// Crystals of springs, whose force constants and forces are known exactly. Lengths are in bohr and energies in Ry.
import fs from "node:fs";
import path from "node:path";
import { atomRows } from "./zg.js";

export const angstromPerBohr = 0.529177210903;
export const rydbergMassPerAmu = 911.4442431;
export const boltzmannRyPerK = 6.333623127e-6;

const axes = [0, 1, 2];
const diagonal = (value) => axes.map((i) => axes.map((j) => (i === j ? value : 0)));

/** A bond joins atom `from` to atom `to` of `cell`. Its energy is ½ d·K·d + ¼ quartic Σ dᵢ⁴ − tension·d for a stretch d. */
export function cubicSprings(stiffness, quartic = 0) {
  return {
    lattice: diagonal(6),
    atoms: [{ name: "He", massAmu: 4, position: [0, 0, 0] }],
    bonds: diagonal(1).map((cell) => ({ from: 0, to: 0, cell, k: diagonal(stiffness), quartic })),
  };
}

/** Two atoms and no symmetry at all, so that R and −R differ. */
export const skewSprings = {
  lattice: [
    [6, 0, 0],
    [0.7, 6.5, 0],
    [0.4, 0.9, 7.1],
  ],
  atoms: [
    { name: "Li", massAmu: 7, position: [0, 0, 0] },
    { name: "F", massAmu: 19, position: [2.1, 1.7, 2.6] },
  ],
  bonds: [
    [0, 1, [0, 0, 0]],
    [1, 0, [1, 0, 0]],
    [1, 0, [0, 1, 0]],
    [1, 0, [0, 0, 1]],
    [0, 0, [1, 0, 0]],
  ].map(([from, to, cell], bond) => ({
    from,
    to,
    cell,
    k: axes.map((i) =>
      axes.map((j) => (i === j ? 0.03 + 0.01 * ((bond + i) % 4) : 0.006 * Math.sin(1 + bond + i + j))),
    ),
  })),
};

function cellsOf([n1, n2, n3]) {
  return Array.from({ length: n1 * n2 * n3 }, (_, at) => [at % n1, Math.floor(at / n1) % n2, Math.floor(at / n1 / n2)]);
}

const wrapped = (cell, size) => cell.map((m, axis) => (m + size[axis]) % size[axis]);

/** As q2r.x writes them, or with `isReversed` as finite differences give them. */
export function forceConstantText({ lattice, atoms, bonds }, mesh, isReversed = false) {
  function value(i, j, a, b, cell) {
    const isAt = (offset, sign) =>
      `${wrapped(
        offset.map((m) => (isReversed ? sign : -sign) * m),
        mesh,
      )}` === `${cell}`;
    const isHome = a === b && `${cell}` === "0,0,0";
    return bonds.reduce((sum, { from, to, cell: offset, k }) => {
      const onSite = isHome ? (from === a) + (to === a) : 0;
      const between = (from === a && to === b && isAt(offset, 1)) + (to === a && from === b && isAt(offset, -1));
      return sum + k[i][j] * (onSite - between);
    }, 0);
  }
  const inAlat = (vector) => vector.map((x) => (x / 6).toFixed(9)).join(" ");
  const sites = [...atoms.keys()];
  const blocks = axes.flatMap((i) => axes.flatMap((j) => sites.flatMap((a) => sites.map((b) => [i, j, a, b]))));
  return [
    `${atoms.length} ${atoms.length} 0 6.0 0.0 0.0 0.0 0.0 0.0`,
    ...lattice.map(inAlat),
    ...atoms.map(({ name, massAmu }, at) => `${at + 1} '${name}' ${massAmu * rydbergMassPerAmu}`),
    ...atoms.map(({ position }, at) => `${at + 1} ${at + 1} ${inAlat(position)}`),
    "F",
    mesh.join(" "),
    ...blocks.flatMap((block) => [
      block.map((index) => index + 1).join(" "),
      ...cellsOf(mesh).map((cell) => `${cell.map((m) => m + 1).join(" ")} ${value(...block, cell).toFixed(12)}`),
    ]),
    "",
  ].join("\n");
}

export function scfText({ atoms }, system = "", cards = "K_POINTS automatic\n6 6 6 0 0 0\n") {
  return `&control
/
&system
  ibrav = 1, celldm(1) = 6, nat = ${atoms.length}, ntyp = ${atoms.length}, ecutwfc = 30
  ${system}
/
&electrons
/
ATOMIC_SPECIES
${atoms.map(({ name, massAmu }) => `${name} ${massAmu} ${name}.upf\n`).join("")}ATOMIC_POSITIONS bohr
${atoms.map(({ name, position }) => `${name} ${position.join(" ")}\n`).join("")}${cards}`;
}

/** Of a supercell in ZG.x's order. */
export function energyAndForces({ lattice, atoms, bonds }, size, positionsAng) {
  const cells = cellsOf(size);
  const displacements = positionsAng.map((position, atom) => {
    const [site, cell] = [atoms[Math.floor(atom / cells.length)], cells[atom % cells.length]];
    const atRest = axes.map((axis) =>
      cell.reduce((x, m, vector) => x + m * lattice[vector][axis], site.position[axis]),
    );
    return position.map((x, axis) => x / angstromPerBohr - atRest[axis]);
  });
  const forces = positionsAng.map(() => [0, 0, 0]);
  let energy = 0;
  for (const { from, to, cell: offset, k, quartic = 0, tension = [0, 0, 0] } of bonds)
    cells.forEach((cell, at) => {
      const [m1, m2, m3] = wrapped(
        cell.map((m, axis) => m + offset[axis]),
        size,
      );
      const [first, second] = [from * cells.length + at, to * cells.length + (m3 * size[1] + m2) * size[0] + m1];
      const d = axes.map((axis) => displacements[second][axis] - displacements[first][axis]);
      for (const i of axes) {
        const linear = k[i][0] * d[0] + k[i][1] * d[1] + k[i][2] * d[2];
        energy += (d[i] * linear) / 2 + (quartic * d[i] ** 4) / 4 - tension[i] * d[i];
        forces[first][i] += linear + quartic * d[i] ** 3 - tension[i];
        forces[second][i] -= linear + quartic * d[i] ** 3 - tension[i];
      }
    });
  return { energy, forces };
}

/** Stands in for pw.x on the finite displacements of a result. */
export function writeForces(crystal, size, result, folder) {
  fs.mkdirSync(folder, { recursive: true });
  for (const name of result.files.filter((file) => file.includes("_iter_"))) {
    const { forces } = energyAndForces(crystal, size, atomRows(result.text(name)));
    const rows = forces.map(
      (force, atom) =>
        `     atom ${atom + 1} type  1   force = ${force.map((x) => x.toFixed(8).padStart(14)).join("")}\n`,
    );
    const text = `     Forces acting on atoms (cartesian axes, Ry/au):\n\n${rows.join("")}`;
    fs.writeFileSync(path.join(folder, name.replace(/in$/, "out")), text);
  }
}
