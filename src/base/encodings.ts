const UTF8 = new TextDecoder("utf-8", { fatal: true });

/**
 * Decodes a file as editors save it. Throws on bytes that do not fit the encoding, because
 * guessing would damage the text for good at the next write.
 */
export function decodeText(bytes: Uint8Array, declared = "utf-8"): string {
  const encoding = markedEncoding(bytes) ?? declared;
  try {
    if (encoding === "utf-8") return UTF8.decode(bytes);
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Except as a stream, some versions of Node.js read Windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    const [start = ""] = new TextDecoder(encoding).decode(bytes).split("\ufffd", 1);
    const line = start.split("\n").length;
    throw new Error(
      `line ${line}: it is not valid ${encoding.toUpperCase()} text; save it as UTF-8`,
    );
  }
}

export function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second] = [bytes[0], bytes[1]];
  if (first === 0xef && second === 0xbb) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}
