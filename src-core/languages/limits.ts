/** Larger inputs get one notice and no analysis. */
export const maxInputBytes = 20 * 1024 * 1024;

/** The names worth opening to see whether they are inputs, when a folder is searched or a file is opened. */
export function mayBeInputName(fileName: string): boolean {
  return /\.(in|inp|ini|win|pwi|phi)$|\.in[._-]|^(in|input)[._]/i.test(fileName);
}
