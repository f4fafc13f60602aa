const UTF8 = new TextDecoder("utf-8", { fatal: true });

/**
 * Decodes a text file, in the encoding that its first bytes show or else in the declared one. Throws on
 * invalid bytes, because guessing would damage the text for good at the next write.
 */
export function decodeText(bytes: Uint8Array, declared = "utf-8"): string {
  const encoding = markedEncoding(bytes) ?? declared;
  try {
    if (encoding === "utf-8") return UTF8.decode(bytes);
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Some versions of Node.js read Windows-1252 as Latin-1 unless they decode it as a stream.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    const [validStart = ""] = new TextDecoder(encoding).decode(bytes).split("\ufffd", 1);
    const cause = `it is not valid ${encoding.toUpperCase()} text; save it as UTF-8`;
    throw new Error(`line ${validStart.split("\n").length}: ${cause}`);
  }
}

/** Detects the encoding from a byte order mark, or from the zero byte in an ASCII character's UTF-16. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second] = [bytes[0], bytes[1]];
  if (first === 0xef && second === 0xbb) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}
