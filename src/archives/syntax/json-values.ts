import { parseJson } from "../../base/json.ts";

/** Outside a string, a value can follow another with no comma only at the top. */
const STRING_OR_END = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[}\]](?=\s*[{[])/g;

/** One JSON value, or several: on a line each, or end to end as `gh api --paginate` prints them. */
export function parseJsonValues(text: string): unknown[] {
  try {
    return [parseJson(text)];
  } catch {
    const values: unknown[] = [];
    let start = 0;
    for (const { 0: token, index } of text.matchAll(STRING_OR_END)) {
      if (token.length > 1) continue;
      values.push(parsePart(text, start, index + 1));
      start = index + 1;
    }
    return [...values, parsePart(text, start, text.length)];
  }
}

function parsePart(text: string, start: number, end: number): unknown {
  try {
    return parseJson(text.slice(start, end));
  } catch {
    // Fails again, and names the line as the whole file counts it.
    return parseJson(text.slice(0, start).replace(/[^\n]+/g, "") + text.slice(start, end));
  }
}
