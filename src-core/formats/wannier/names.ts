// Wannier90's files by their names. An ending may be followed by one that states the encoding, as in `si.chk.fmt`.

const endings = {
  amn: /\.(?:i?amn|mud)$/i,
  mmn: /\.i?mmn$/i,
  eig: /\.i?eig$/i,
  chk: /\.chk$/i,
  spn: /\.spn$/i,
  uHu: /\.uHu$/i,
  uIu: /\.uIu$/i,
  unk: /UNK\d+\.(?:[12]|NC)$/i,
  nnkp: /\.nnkp$/i,
  win: /\.win$/i,
  uDis: /_u_dis\.mat$/i,
  u: /_u\.mat$/i,
  hhR: /_HH_R\.dat$/i,
  hr: /_hr\.dat$/i,
  r: /_r\.dat$/i,
  tb: /_tb\.dat$/i,
  wsvec: /_wsvec\.dat$/i,
  isym: /\.isym$/i,
  ukk: /\.ukk$/i,
  upf: /\.upf$/i,
};

export type WannierKind = keyof typeof endings;

export interface WannierName {
  readonly kind: WannierKind;
  /** What precedes the ending. */
  readonly seed: string;
}

const encodingEnding = /(?:\.(?:fmt|txt|bin|toml))?(?:\.gz)?$/i;

export function withoutEncoding(name: string): string {
  return name.replace(encodingEnding, "");
}

export function parseWannierName(name: string): WannierName | undefined {
  const bare = withoutEncoding(name);
  const found = Object.entries(endings).find(([, ending]) => ending.test(bare));
  return found && { kind: found[0] as WannierKind, seed: bare.replace(found[1], "") };
}
