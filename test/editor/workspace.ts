import { filesOf, projectPath, temporaryFolder } from "../support/files.js";

const epwInput = `Two temperatures
&inputepw
  prefix     = 'pb'
  eliashberg = .true.
  liso       = .true.
  fila2f     = 'pb.a2f'
  limag      = .true.
  lpade      = .true.
  wscut      = 0.1
  muc        = 0.1
  temps      = 1.0 3.0
  nk1 = 2, nk2 = 2, nk3 = 2, nq1 = 2, nq2 = 2, nq3 = 2
  nkf1 = 4, nkf2 = 4, nkf3 = 4, nqf1 = 2, nqf2 = 2, nqf3 = 2
/
`;

/** A copy of the examples, with some files of ours under odd names and some of other people's. */
export function testWorkspace(more = {}) {
  return temporaryFolder({
    ...filesOf(projectPath("examples")),
    "names/aiida.in": epwInput,
    "names/lif.epw1.in": epwInput,
    "names/ZG_333.in": "&input\n flfrc = 'si.fc', T = 300, dim1 = 3, dim2 = 3, dim3 = 3, error_thresh = 0.2\n/\n",
    "names/Makefile.in": "CC = @CC@\nall:\n\t$(CC) main.c\n",
    "names/Makefile.win": "CC = cl\nCFLAGS = /O2\nall:\n\t$(CC) main.c\n",
    "names/setup.ini": "[server]\nport = 80\n",
    "columns.dat": "# t (s)  rise (V)  fall (V)\n1 1 100\n2 10 10\n3 100 1\n",
    ...more,
  });
}
