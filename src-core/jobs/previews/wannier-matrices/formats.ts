import { readHhR } from "../../../formats/wannier/hh-r.js";
import { readHr } from "../../../formats/wannier/hr.js";
import { parseWannierName, type WannierKind } from "../../../formats/wannier/names.js";
import { looksLikeProjectors, readProjectors } from "../../../formats/wannier/projectors.js";
import { readR } from "../../../formats/wannier/r.js";
import { readTb } from "../../../formats/wannier/tb.js";
import { readUpfOrbitals } from "../../../formats/wannier/upf.js";
import type { FileFormat, ViewedFile } from "../file-format.js";
import { describeChk, describeUkk, describeUMat } from "./gauges.js";
import { describeAmn, describeMmn, describeSpn, describeUhu } from "./overlaps.js";
import { describeOperators, describeWsvec } from "./real-space.js";
import { describeIsym, describeNnkp, describeProjectors } from "./setup.js";
import { describeUnk } from "./states.js";
import { siblingOf } from "./summary.js";

/** @param opening For an ending that other programs use too: how the file must start. */
function named(
  kind: WannierKind,
  id: string,
  title: string,
  describe: FileFormat["describe"],
  opening = /^/,
): FileFormat {
  const matches = (file: ViewedFile): boolean =>
    parseWannierName(file.plainName)?.kind === kind && opening.test(file.headText);
  return { id, title, matches, describe };
}

/** A comment, then two lines of one size each. */
const twoSizes = /^.*[\r\n]\s*\d+[ \t]*[\r\n]\s*\d+\s/;
/** A comment, then a lattice and the two sizes. */
const cellAndSizes = /^.*[\r\n](?:\s*\S+\s){9}\s*\d+[ \t]*[\r\n]\s*\d+\s/;

export const wannierMatrixFormats: readonly FileFormat[] = [
  named("amn", "amn", "Wannier90 projections", describeAmn),
  named("mmn", "mmn", "Wannier90 overlaps", describeMmn),
  named("chk", "chk", "Wannier90 checkpoint", describeChk),
  named("spn", "spn", "Wannier90 spin matrices", describeSpn),
  named("uHu", "uHu", "Wannier90 uHu matrices", (file) => describeUhu(file, true)),
  named("uIu", "uIu", "Wannier90 uIu matrices", (file) => describeUhu(file, false)),
  named("unk", "unk", "Bloch states on a grid", describeUnk),
  named("nnkp", "nnkp", "Wannier90 neighbours and projections", describeNnkp),
  named("u", "u-mat", "Wannier90 gauge", (file) => describeUMat(file, false)),
  named("uDis", "u-dis-mat", "Wannier90 disentanglement", (file) => describeUMat(file, true)),
  named("ukk", "ukk", "EPW's Wannier gauge", describeUkk),
  named("hr", "hr", "Wannier Hamiltonian", (file) => describeOperators(file, readHr(file)), twoSizes),
  named("r", "r", "Wannier position operator", (file) => describeOperators(file, readR(file)), twoSizes),
  named("tb", "tb", "Wannier tight-binding model", (file) => describeOperators(file, readTb(file)), cellAndSizes),
  named(
    "hhR",
    "hh-r",
    "Effective Hamiltonian",
    (file) => describeOperators(file, readHhR(file, siblingOf(file)("_HH_R.dat.ndegen"))),
    twoSizes,
  ),
  named("wsvec", "wsvec", "Wigner-Seitz replicas", describeWsvec),
  named("isym", "isym", "Symmetries of the irreducible zone", describeIsym),
  named("upf", "upf", "Orbitals of a pseudopotential", (file) =>
    describeProjectors(file, { ...readUpfOrbitals(file), encoding: "text" }),
  ),
  {
    id: "projectors",
    title: "Projectors for pw2wannier90.x",
    matches: ({ headText }) => looksLikeProjectors(headText),
    describe: (file) => describeProjectors(file, readProjectors(file)),
  },
];
