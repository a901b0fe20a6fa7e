// ephmatN: the pool's number and its count of k-points, then |g|² with no indices, in records of one value or as a stream.
import type { Pool } from "../../crystal/fermi-window.js";
import { readRange, type ByteSource } from "../byte-source.js";
import { FileError } from "../file-error.js";
import { requireSize, type EphmatLayout } from "./layout.js";

/** So many values are read at once, which keeps them in the cache for whoever hashes them. */
const pieceValues = 2 ** 15;

export interface PoolFile extends Pool {
  readonly layout: EphmatLayout;
  /** From 1. */
  readonly number: number;
  readonly valueCount: number;
}

export function openPool(source: ByteSource): PoolFile {
  const { name } = source;
  if (source.size < 8) throw new FileError(name, `it is cut short, at ${source.size} bytes`);
  const head = readRange(source, 0, 16);
  const words = new Int32Array(head.buffer, 0, head.length >> 2);
  const isRecords = words[0] === 8 && words[3] === 8;
  const [number, pointCount] = words.subarray(Number(isRecords));
  if (number < 1 || pointCount < 0) throw new FileError(name, "it does not start with a pool's number and size");
  const width = isRecords ? 16 : 8;
  return {
    name,
    layout: isRecords ? "records" : "stream",
    number,
    pointCount,
    valueCount: Math.floor(source.size / width) - 1,
    open(valueCount) {
      requireSize(source, width * (valueCount + 1), "egnv, ikmap and selecq.fmt call for");
      let position = width;
      const readInto = (bytes: Uint8Array): void => {
        if (source.read(bytes, position) < bytes.length)
          throw new FileError(name, "it became shorter while it was read");
        position += bytes.length;
      };
      let buffer: ArrayBuffer | undefined;
      return (into) => {
        for (let first = 0; first < into.length; first += pieceValues) {
          const piece = into.subarray(first, first + pieceValues);
          // Four bytes into the buffer, the values of the records fall on multiples of eight.
          if (isRecords)
            readInto(new Uint8Array((buffer ??= new ArrayBuffer(16 * pieceValues + 8)), 4, 16 * piece.length));
          else readInto(new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength));
          if (buffer && !copyRecords(buffer, piece))
            throw new FileError(name, `its records are damaged shortly before byte ${position}`);
        }
      };
    },
  };
}

/** Whether every marker was 8. */
function copyRecords(buffer: ArrayBuffer, into: Float64Array): boolean {
  const [values, words] = [new Float64Array(buffer), new Int32Array(buffer)];
  let faults = 0;
  for (let index = 0; index < into.length; index++) {
    into[index] = values[2 * index + 1];
    faults |= (words[4 * index + 1] ^ 8) | (words[4 * index + 4] ^ 8);
  }
  return faults === 0;
}
