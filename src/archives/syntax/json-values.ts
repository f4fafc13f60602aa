import { parseJson } from "../../base/json.ts";

/** Matches a string, which is passed over, or the bracket that ends a top-level value: no comma follows it. */
const STRING_OR_END = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[}\]](?=\s*[{[])/g;

/** Parses one JSON value or several: one on each line, or end to end as `gh api --paginate` prints them. */
export function parseJsonValues(text: string): unknown[] {
  try {
    return [parseJson(text)];
  } catch {
    const values: unknown[] = [];
    let start = 0;
    for (const { 0: token, index } of text.matchAll(STRING_OR_END)) {
      if (token.startsWith('"')) continue;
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
    // This throws again, but with the earlier line breaks in front, so that the error names the file's line.
    return parseJson(text.slice(0, start).replace(/[^\n]+/g, "") + text.slice(start, end));
  }
}
