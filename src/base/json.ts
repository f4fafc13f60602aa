import { messageOf } from "./problem.ts";

// JavaScript would round a long number, such as an id that another system left in a thread file.
// Those travel as marked strings and are written back digit for digit.
const NUMBER_PREFIX = "\\u0000number:";
const STRING_OR_LONG_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]{15,}(?:e[+-]?\d+)?/gi;

/** Keeps long numbers whole, and names the line of a mistake. */
export function parseJson(text: string): unknown {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const line = text.slice(0, positionOfMistake(message, text)).split("\n").length;
    const cause = message.replace(/( in JSON)? at position.*|, (\.{3})?"[^]*/, "");
    throw new Error(`line ${line}: it is not valid JSON (${cause})`, { cause: error });
  }
  if (!mayBeRounded(parsed)) return parsed;
  return JSON.parse(
    text.replace(STRING_OR_LONG_NUMBER, (token) =>
      token[0] === '"' ? token : `"${NUMBER_PREFIX}${token}"`,
    ),
  );
}

/** Node.js gives a position, or quotes the text from ten characters before it, or neither. */
function positionOfMistake(message: string, text: string): number {
  const position = /at position (\d+)/.exec(message)?.[1];
  const [, isCut, quoted] = /', (\.{3})?"([^]*)"(?:\.{3})? is not/.exec(message) ?? [];
  if (quoted === undefined) return Number(position ?? text.length);
  return isCut ? text.indexOf(quoted) + 10 : text.indexOf(/'(.)'/s.exec(message)?.[1] ?? "");
}

function mayBeRounded(value: unknown): boolean {
  if (typeof value === "number") return !Number.isSafeInteger(value);
  if (Array.isArray(value)) return value.some(mayBeRounded);
  // Builds ask this of every comment, so it makes no list of the values.
  if (isRecord(value)) for (const key in value) if (mayBeRounded(value[key])) return true;
  return false;
}

/** For JSON that is served. A site's router may follow a link to it, and take it for a page. */
export function jsonWithoutTags(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}

export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2).replace(/(?<!\\)"\\u0000number:([-+.\deE]+)"/g, "$1")}\n`;
}

/** A string or a number, as text. Anything else is empty. */
export function textOf(value: unknown): string {
  if (typeof value === "number") return String(value);
  if (typeof value !== "string") return "";
  return value.startsWith("\0number:") ? value.slice("\0number:".length) : value;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
