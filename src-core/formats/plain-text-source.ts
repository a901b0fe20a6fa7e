import { readRange, type ByteSource } from "./byte-source.js";
import { detectEncoding } from "./text.js";

const [lineFeed, carriageReturn, blank, minus, questionMark] = [10, 13, 32, 45, 63];

/** Text without a byte-order mark, with one byte for each ASCII character and a line feed in each line end. */
export function plainTextSource(source: ByteSource): ByteSource {
  const head = readRange(source, 0, 4096);
  const encoding = detectEncoding(head);
  const isWide = encoding.startsWith("utf-16");
  const hasWideMark = isWide && head[0] + head[1] === 0xff + 0xfe;
  const start = encoding === "utf-8-bom" ? 3 : hasWideMark ? 2 : 0;
  const hasBareReturns = head.subarray(0, -2).includes(carriageReturn) && !head.includes(lineFeed);

  function readWide(into: Uint8Array, position: number): number {
    const wide = readRange(source, start + 2 * position, 2 * into.length);
    const view = new DataView(wide.buffer);
    const count = wide.length >> 1;
    for (let index = 0; index < count; index++) {
      const code = view.getUint16(2 * index, encoding === "utf-16le");
      into[index] = code < 128 ? code : code === 0xa0 ? blank : code === 0x2212 ? minus : questionMark;
    }
    return count;
  }

  return {
    name: source.name,
    size: Math.floor((source.size - start) / (isWide ? 2 : 1)),
    read(into, position) {
      const count = isWide ? readWide(into, position) : source.read(into, start + position);
      if (hasBareReturns) for (let at = 0; at < count; at++) if (into[at] === carriageReturn) into[at] = lineFeed;
      return count;
    },
  };
}

/**
 * The size without a last number whose writing stopped midway: one that has no line end, and stops short of the
 * column at which the long numbers above it end.
 */
export function sizeOfWholeNumbers(text: ByteSource): number {
  const tail = Buffer.from(readRange(text, Math.max(0, text.size - 2048))).toString("latin1");
  const lines = tail.split("\n").slice(-3);
  const last = lines.at(-1)!;
  const word = last.split(/\s/).at(-1)!;
  if (!/^[+-]?\d*\.?\d*(?:[ed][+-]?\d*)?$/i.test(word) || lines.length < 3) return text.size;
  const column = last.length - word.length;
  const point = word.includes(".") ? column + word.indexOf(".") : last.length;
  const [first, second] = lines.map((line) => {
    const fraction = /^\.\d{5,}(?:[ed][+-]\d+)?/i.exec(line.slice(point));
    return fraction ? point + fraction[0].length : 0;
  });
  const isFixedWidth = first === second || second > point + 10;
  return isFixedWidth && second > last.length ? text.size - word.length : text.size;
}
