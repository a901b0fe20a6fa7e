import type { Likelihood } from "../language.js";
import { isScript } from "../placeholder.js";
import { Source } from "../source.js";
import { winKeyword } from "./catalogue/index.js";
import { parseWin } from "./parser.js";

/** A file's kind shows in its first lines. */
const sampledCharacters = 65_536;

const telltale =
  /^[ \t]*(?:num_wann|mp_grid|dis_(?:win|froz)_m|begin[ \t]*(?:unit_cell_cart|atoms_(?:frac|cart)|projections|kpoint))/im;

/** The `.nnkp` that is made from a `.win` shares its words. */
const nnkp = /^begin real_lattice/m;

export function recogniseWin(source: Source): Likelihood {
  const isNamed = /\.win$/i.test(source.baseName) && !/^(?:gnu)?makefile\b/i.test(source.baseName);
  if (/\.toml$/i.test(source.baseName)) return 0;
  const sample = source.text.slice(0, sampledCharacters);
  const looksLikeWin = telltale.test(sample);
  if ((!isNamed && !looksLikeWin) || isScript(sample) || nnkp.test(sample)) return 0;
  const { settings, blocks } = parseWin(sample === source.text ? source : new Source(source.name, sample));
  const written = settings.length + blocks.length;
  const known = settings.filter(({ key }) => winKeyword(key)).length + blocks.filter(({ key }) => key).length;
  if (looksLikeWin && known >= 2 && known >= 0.7 * written) return 2 + (0.9 * known) / written;
  const isHalfTyped = written <= 1 && !/[A-Z]/.test(settings.at(0)?.name.text ?? "");
  return isNamed && (looksLikeWin || isHalfTyped || (known > 0 && known >= 0.3 * written)) ? 1 : 0;
}
