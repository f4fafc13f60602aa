/* eslint-disable no-control-regex -- finding control characters is this file's job */

// Control characters, and also direction overrides, which can make text look like something that it is not.
const UNPRINTABLE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202d\u202e\ufffe\uffff]/g;
const LONE_SURROGATE = /[\ud800-\udfff]/gu;

/** Normalises newlines, and removes characters that could act on a terminal, a log or an XML file. */
export function printable(text: string): string {
  return text
    .replace(/\r\n?|[\u2028\u2029]/g, "\n")
    .replace(UNPRINTABLE, "")
    .replace(LONE_SURROGATE, "\ufffd");
}

/** Makes text printable and trims it, but keeps the first line's indentation, which is Markdown for code. */
export function cleanText(text: string): string {
  const trimmed = printable(text).trimEnd();
  return trimmed.replace(/^\s*\n/, "");
}

export function cleanLine(text: string): string {
  return printable(text).replace(/\s+/g, " ").trim();
}

/** Cuts text to a number of code points, so that an emoji's surrogate pair counts once and is never split. */
export function truncate(text: string, characters: number): string {
  if (text.length <= characters) return text;
  const codePoints = Array.from(text.slice(0, characters * 2));
  return codePoints.slice(0, characters).join("");
}

export function shorten(text: string, characters: number): string {
  const start = truncate(text, characters);
  return start === text ? text : `${start.trimEnd()}…`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Puts values into a text's `{slots}`. */
export function fill(text: string, values: Partial<Record<string, string>>): string {
  return text.replace(/{(\w+)}/g, (slot, name: string) =>
    Object.hasOwn(values, name) ? (values[name] ?? "") : slot,
  );
}

/** Escapes text so that it matches literally inside a regular expression. */
export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

/** Whether text looks empty: it has only white space, zero-width characters, fillers and lone accents. */
export function isBlank(text: string): boolean {
  return !/[^\s\p{M}\p{Cf}\p{DI}\u2800]/u.test(text);
}
