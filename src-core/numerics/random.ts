/** A bijection of 32-bit integers in which every bit affects every other (the finaliser of MurmurHash3). */
function scramble(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

function rotateLeft(value: number, bits: number): number {
  return (value << bits) | (value >>> (32 - bits));
}

export const maxSeed = 2 ** 32 - 1;

/** Blackman and Vigna's xoshiro128**. It uses integers alone, so a seed gives the same numbers on every machine. */
export class Random {
  private readonly state = new Int32Array(4);

  /** @param stream Picks one of the seed's independent sequences. */
  constructor(seed: number, stream = 0) {
    for (let word = 0; word < 4; word++)
      this.state[word] = scramble(scramble(seed + Math.imul(word + 1, 0x9e3779b9)) + stream);
  }

  /** 32 random bits, unsigned. */
  bits(): number {
    const { state } = this;
    const result = Math.imul(rotateLeft(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotateLeft(state[3], 11);
    return result >>> 0;
  }

  /** One of 0 … count − 1. */
  below(count: number): number {
    return Math.floor((this.bits() / 2 ** 32) * count);
  }

  sign(): 1 | -1 {
    return this.bits() < 2 ** 31 ? 1 : -1;
  }
}
