export type Encoding = "utf-8" | "utf-8-bom" | "utf-16le" | "utf-16be" | "windows-1252";

export interface DecodedText {
  /** Without its byte-order mark. */
  text: string;
  encoding: Encoding;
}

const sniffedBytes = 512;

export function detectEncoding(bytes: Uint8Array): Exclude<Encoding, "windows-1252"> {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8-bom";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Unmarked UTF-16 of mostly ASCII text has a zero in every other byte.
  const pairs = Math.min(bytes.length, sniffedBytes) >> 1;
  let little = 0;
  let big = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[2 * pair] !== 0 && bytes[2 * pair + 1] === 0) little++;
    if (bytes[2 * pair] === 0 && bytes[2 * pair + 1] !== 0) big++;
  }
  if (little > 0.7 * pairs) return "utf-16le";
  return big > 0.7 * pairs ? "utf-16be" : "utf-8";
}

/** Text as editors and spreadsheets save it. Bytes that are not UTF-8 are read as Windows-1252, which keeps ASCII. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const encoding = detectEncoding(bytes);
  if (encoding.startsWith("utf-16")) return { text: new TextDecoder(encoding).decode(bytes), encoding };
  if (encoding === "utf-8-bom") return { text: new TextDecoder().decode(bytes), encoding };
  try {
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes), encoding };
  } catch {
    return { text: new TextDecoder("windows-1252").decode(bytes), encoding: "windows-1252" };
  }
}

export function looksBinary(text: string): boolean {
  return text.slice(0, 4096).includes("\0");
}

/** A piece of a user's text for a message: one line, of bounded length. */
export function excerpt(text: string, maxLength = 40): string {
  const line = text
    .slice(0, 4 * maxLength)
    .replace(/[\t\r\n ]+/g, " ")
    .replace(/\p{Cc}/gu, "\ufffd");
  return line.length > maxLength ? `${line.slice(0, maxLength)}…` : line;
}

/** The inverse of `decodeText`. UTF-16 always gets its byte-order mark. */
export function encodeText({ text, encoding }: DecodedText): Uint8Array {
  if (encoding === "utf-8" || encoding === "utf-8-bom")
    return new TextEncoder().encode(encoding === "utf-8" ? text : `\ufeff${text}`);
  if (encoding === "windows-1252") {
    const characters = new TextDecoder(encoding).decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
    return Uint8Array.from(text, (character) => characters.indexOf(character));
  }
  const marked = `\ufeff${text}`;
  const view = new DataView(new ArrayBuffer(2 * marked.length));
  for (let index = 0; index < marked.length; index++)
    view.setUint16(2 * index, marked.charCodeAt(index), encoding === "utf-16le");
  return new Uint8Array(view.buffer);
}
