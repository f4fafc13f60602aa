/* eslint-disable no-control-regex -- finding control characters is this file's job */

// Direction overrides go too: they can make text look like something that it is not.
const UNPRINTABLE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202d\u202e\ufffe\uffff]/g;
const LONE_SURROGATE = /[\ud800-\udfff]/gu;

/** Text with plain newlines and nothing that could act on a terminal, a log or an XML file. */
export function printable(text: string): string {
  return text
    .replace(/\r\n?|[\u2028\u2029]/g, "\n")
    .replace(UNPRINTABLE, "")
    .replace(LONE_SURROGATE, "\ufffd");
}

/** Keeps the first line's indentation, which is Markdown for code. */
export function cleanText(text: string): string {
  return printable(text)
    .trimEnd()
    .replace(/^\s*\n/, "");
}

export function cleanLine(text: string): string {
  return printable(text).replace(/\s+/g, " ").trim();
}

/** Counts an emoji as one character, and never cuts one in half. */
export function cut(text: string, characters: number): string {
  if (text.length <= characters) return text;
  return Array.from(text.slice(0, characters * 2))
    .slice(0, characters)
    .join("");
}

export function shorten(text: string, characters: number): string {
  const start = cut(text, characters);
  return start === text ? text : `${start.trimEnd()}…`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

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
