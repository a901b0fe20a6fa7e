/** Larger inputs get one notice and no analysis. */
export const maxInputBytes = 20 * 1024 * 1024;

/** The names worth opening to see whether they are inputs, when a folder is searched or a file is opened. */
export function mayBeInputName(fileName: string): boolean {
  return /\.(in|inp|ini|win|pwi|phi|pw2wan)$|(^|\.)isome\.toml$|\.in[._-]|^(in|input)[._]/i.test(fileName);
}

/** A cheap first look, so that other people's files do not even start the language server. */
export function mayBeInput(fileName: string, head: string): boolean {
  if (/^[ \t]*[&$]inputepw\b/im.test(head)) return true;
  const signs = /^[ \t]*([&$][a-z]|none\b|num_wann\b|mp_grid\b|begin\s+\w+\s*$)|(^[ \t]*[-+.\d].*\r?\n){12}/im;
  return mayBeInputName(fileName) && (head.trim().split("\n").length <= 2 || signs.test(head));
}
