// A whole calculation for silicon, small enough to run in a second, and changes to it with what they lead to.
const mesh = [0, 0.5].flatMap((x) => [0, 0.5].flatMap((y) => [0, 0.5].map((z) => `${x} ${y} ${z}`)));

const pwInput = (calculation, system, kPoints) => `&control
  calculation = '${calculation}'
  prefix = 'si'
  outdir = './'
/
&system
  ibrav = 2
  celldm(1) = 10.26
  nat = 2
  ntyp = 1
  ecutwfc = 10${system}
/
&electrons
/
ATOMIC_SPECIES
Si 28.0855 Si.pz-vbc.UPF
ATOMIC_POSITIONS crystal
Si 0.00 0.00 0.00
Si 0.25 0.25 0.25
K_POINTS ${kPoints}
`;

const scf = pwInput("scf", "", "automatic\n2 2 2 0 0 0");
const nscf = pwInput("nscf", "\n  nbnd = 8", `crystal\n8\n${mesh.map((k) => `${k} 0.125`).join("\n")}`);

export const phonons = {
  "scf.in": scf,
  "ph.in": `silicon
&inputph
  prefix = 'si'
  outdir = './'
  fildyn = 'si.dyn'
  fildvscf = 'dvscf'
  ldisp = .true.
  nq1 = 2, nq2 = 2, nq3 = 2
  tr2_ph = 1d-10
/
`,
};

export const forEpw = {
  "scf.in": scf,
  "nscf.in": nscf,
  "epw.in": `silicon
&inputepw
  prefix = 'si'
  outdir = './'
  amass(1) = 28.0855
  dvscf_dir = '../phonons/save'
  elph = .true.
  wannierize = .true.
  nbndsub = 4
  num_iter = 5
  proj(1) = 'f=0,0,0:sp3'
  wdata(1) = 'dis_num_iter = 5'
  nk1 = 2, nk2 = 2, nk3 = 2
  nq1 = 2, nq2 = 2, nq3 = 2
  nkf1 = 1, nkf2 = 1, nkf3 = 1
  nqf1 = 1, nqf2 = 1, nqf3 = 1
/
`,
};

export const forWannier90 = {
  "scf.in": scf,
  "nscf.in": nscf,
  "pw2wan.in": "&inputpp\n  prefix = 'si'\n  outdir = './'\n  seedname = 'si'\n/\n",
  "si.win": `num_wann = 4
num_bands = 8
num_iter = 2
dis_num_iter = 2
begin projections
f=0,0,0:sp3
end projections
begin unit_cell_cart
bohr
-5.13 0 5.13
0 5.13 5.13
-5.13 5.13 0
end unit_cell_cart
begin atoms_frac
Si 0 0 0
Si 0.25 0.25 0.25
end atoms_frac
mp_grid = 2 2 2
begin kpoints
${mesh.join("\n")}
end kpoints
`,
};

/** Each change is the names of its files, a pattern and its replacement. */
export function changed(files, ...changes) {
  return changes.reduce((current, [names, pattern, replacement]) => {
    const edited = names.split(" ").map((name) => {
      const text = current[name].replace(pattern, replacement);
      if (text === current[name]) throw new Error(`${name} has no ${pattern}.`);
      return [name, text];
    });
    return { ...current, ...Object.fromEntries(edited) };
  }, files);
}

const automatic = ["nscf.in", /K_POINTS[^]*/, "K_POINTS automatic\n4 4 4 0 0 0\n"];
const reversed = (name) => [name, /^(0|0\.5) (0|0\.5) (0|0\.5)(?!\S)/gm, "$3 $2 $1"];
const polarised = ["scf.in nscf.in", "ntyp = 1", "ntyp = 1, nspin = 2, tot_magnetization = 0"];
const skipping = (bands) => ["epw.in", "num_iter = 5", `num_iter = 5, bands_skipped = 'exclude_bands = ${bands}'`];
const wdata = (line) => ["epw.in", "dis_num_iter = 5", line];
const proj = (line) => ["epw.in", "f=0,0,0:sp3", line];

/**
 * What happens to the real programs, the finding (file, severity, code) if there is one, and the changes.
 * test/differential/silicon.ts runs them.
 */
export const epwCases = [
  ["runs", ""],
  ["runs", "", reversed("nscf.in")],
  ["runs", "", ["nscf.in", "'nscf'", "'bands'"]],
  ["runs", "", ["epw.in", "28.0855", "28.086"]],
  ["runs", "", skipping("7:8")],
  ["runs", "", wdata("write_hr = false")],
  ["runs", "", wdata("dis_froz_max = 6.5"), ["epw.in", "num_iter = 5", "dis_froz_min = -7"]],
  ["runs", "", proj("Si:sp3"), ["epw.in", "nbndsub = 4", ""]],
  ["stops", "epw.in error chain/coarse-k-grid", ["epw.in", "nk1 = 2", "nk1 = 4"]],
  ["stops", "nscf.in warning chain/nscf-k-points", ["epw.in", "nk1 = 2", "nk1 = 4"]],
  ["stops", "epw.in error chain/nscf-k-points", automatic, ["epw.in", /(nk\d) = 2/g, "$1 = 4"]],
  ["stops", "epw.in error chain/nscf-k-points", ["nscf.in", /^0\.5 /gm, "-0.5 "]],
  ["stops", "epw.in error chain/nscf-k-points", ["nscf.in", /^0 /gm, "1 "]],
  ["stops", "epw.in error chain/nscf-k-points", ["nscf.in", /^0\.5 /gm, "0.75 "], ["nscf.in", /^0 /gm, "0.25 "]],
  ["stops", "epw.in error chain/nscf-k-points", ["nscf.in", "0.5 0.5 0.5", "0.5 0.5 0"]],
  ["stops", "epw.in error chain/nscf-k-points", ["nscf.in", "8\n0 0 0 0.125", "7"]],
  ["stops", "epw.in error chain/phonon-grid", ["epw.in", "nq3 = 2", "nq3 = 1"]],
  ["runs", "epw.in warning chain/phonon-grid", ["epw.in", /(nq\d) = 2/g, "$1 = 1"]],
  ["stops", "epw.in error chain/band-count", skipping("1:5")],
  ["stops", "epw.in error chain/band-count", skipping("9")],
  ["stops", "epw.in error chain/spin", polarised],
  ["stops", "epw.in error chain/masses", ["nscf.in", "28.0855", "28.086"]],
  ["runs", "epw.in warning chain/masses", ["epw.in", "28.0855", "12.011"]],
  ["stops", "epw.in warning chain/prefix-or-outdir", ["epw.in", "'si'", "'silicon'"]],
  ["stops", "epw.in warning chain/prefix-or-outdir", ["epw.in", "'./'", "'./out'"]],
  ["stops", "nscf.in warning chain/prefix-or-outdir", ["scf.in", "'si'", "'silicon'"]],
  ["stops", "nscf.in error chain/differs-from-scf", ["scf.in", "nat = 2", "nat = 1"], ["scf.in", /Si 0.25.*\n/, ""]],
  ["runs", "nscf.in warning chain/differs-from-scf", ["nscf.in", "10.26", "10.3"]],
  ["runs", "nscf.in warning chain/differs-from-scf", ["nscf.in", "Si 0.25", "Si 0.26"]],
  ["runs", "epw.in warning chain/differs-from-phonons", ["scf.in nscf.in", "10.26", "10.3"]],
  ["stops", "epw.in warning chain/differs-from-phonons", ["scf.in nscf.in", "ecutwfc = 10", "ecutwfc = 20"]],
  [
    "stops",
    "epw.in error chain/differs-from-phonons",
    ["nscf.in", "ibrav = 2", "ibrav = 0"],
    ["nscf.in", /$/, "CELL_PARAMETERS alat\n-0.5 0 0.5\n0 0.5 0.5\n-0.5 0.5 0\n"],
  ],
  ["stops", "epw.in error win/too-few-projections", proj("Si:s")],
  ["stops", "epw.in error epw/projection-count", proj("Si:sp3")],
  ["stops", "epw.in error epw/projection-count", proj("Si:sp3"), wdata("select_projections = 1-4")],
  ["stops", "epw.in error win/unknown-site", proj("Si:s;pz"), ["scf.in nscf.in", /^Si /gm, "Si1 "]],
  ["runs", "epw.in warning epw/proj-ignored", ["epw.in", "proj(1)", "proj(5)"]],
  ["runs", "epw.in hint epw/wdata-ignored", wdata("num_bands = 5")],
  ["stops", "epw.in error win/repeated", wdata("write_hr = T")],
  ["stops", "epw.in error win/repeated", wdata("write_bvec = true")],
  ["stops", "epw.in error epw/fine-k-missing", ["epw.in", / {2}n[kq]f1.*\n/g, ""]],
];

export const wannier90Cases = [
  ["runs", ""],
  ["runs", "", ["si.win", /5\.13/g, "5.130002"]],
  ["runs", "", ["si.win", "num_bands = 8", "num_bands = 6\nexclude_bands = 7-8"]],
  ["stops", "si.win error chain/lattice", ["si.win", /5\.13/g, "5.1301"]],
  ["stops", "si.win error chain/lattice", ["si.win", /5\.13/g, "5.130008"]],
  ["stops", "nscf.in warning chain/differs-from-scf", ["scf.in", "10.26", "10.3"]],
  ["stops", "si.win error chain/band-count", ["si.win", "num_bands = 8", "num_bands = 6"]],
  ["stops", "si.win error chain/band-count", ["si.win", "num_bands = 8", "num_bands = 7\nexclude_bands = 9"]],
  ["stops", "si.win error chain/nscf-k-points", reversed("si.win")],
  ["stops", "nscf.in warning chain/nscf-k-points", reversed("si.win")],
  ["stops", "si.win error chain/nscf-k-points", ["si.win", /^0\.5 /gm, "-0.5 "]],
  ["stops", "si.win error chain/nscf-k-points", automatic],
  ["stops", "si.win error chain/spin", ["si.win", "num_wann = 4", "num_wann = 8\nspinors = true"]],
  ["stops", "pw2wan.in error chain/spin", polarised],
  ["runs", "si.win warning chain/atoms", ["si.win", "Si 0.25", "Si 0.3"]],
  ["stops", "pw2wan.in warning chain/file-name", ["pw2wan.in", "seedname = 'si'", "seedname = 'silicon'"]],
  ["stops", "pw2wan.in warning chain/prefix-or-outdir", ["pw2wan.in", "prefix = 'si'", "prefix = 'silicon'"]],
];
