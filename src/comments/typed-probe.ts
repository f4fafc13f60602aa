import { textOf } from "../base/json.ts";
import { escapeRegExp } from "../base/text.ts";

/*
 * A host's form service may escape the markup in what readers type, and may not say so. The form has a
 * hidden field with known characters, the probe, which shows how each submission was escaped.
 */
export const PROBE = { name: "as-typed", value: `<i> & " '` };

/** Matches the probe as it arrived, and captures how each of `<`, `>`, `&`, `"` and `'` is now spelt. */
const SPELLINGS = /^(\S{1,20}?)i(>|&\S{1,20}?;) (\S{1,20}) (\S{1,20}) (\S{1,20})$/;

/** Unescapes a form's fields. Returns undefined if the probe was changed in a way that cannot be undone. */
export function asTyped(form: Record<string, unknown>): Record<string, unknown> | undefined {
  // Older pages have no probe.
  const arrived = textOf(form[PROBE.name]) || PROBE.value;
  if (arrived === PROBE.value) return form;
  const spellings = SPELLINGS.exec(arrived)?.slice(1);
  if (!spellings) return undefined;
  const characters = new Map(spellings.map((spelling, index) => [spelling, `<>&"'`.charAt(index)]));
  const longestFirst = spellings.toSorted((a, b) => b.length - a.length);
  const escaped = new RegExp(longestFirst.map(escapeRegExp).join("|"), "g");
  const characterOf = (spelling: string): string => characters.get(spelling) ?? spelling;
  const restore = (value: unknown): unknown =>
    typeof value === "string" ? value.replace(escaped, characterOf) : value;
  return Object.fromEntries(Object.entries(form).map(([name, value]) => [name, restore(value)]));
}
