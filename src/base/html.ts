import escapeHtml from "escape-html";

/** Markup that is safe to print as it is. Everything else is escaped by the `html` tag. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

/** A line break with its indentation. It becomes one space, or nothing before the `>` that ends a tag. */
const LINE_BREAK = /\s*\n\s*(>?)/g;
const compacted = new WeakMap<TemplateStringsArray, string[]>();

/** A template tag that escapes every value except `Html`. Arrays are joined, and false or null is left out. */
export function html(strings: TemplateStringsArray, ...values: Content[]): Html {
  const parts = compacted.get(strings) ?? compact(strings);
  let text = parts[0] ?? "";
  for (let index = 0; index < values.length; index++) {
    text += print(values[index]) + (parts[index + 1] ?? "");
  }
  return new Html(text);
}

/** Strips a template's indentation, which would otherwise be repeated in the page for every comment. */
function compact(strings: TemplateStringsArray): string[] {
  const parts = strings.map((part) => part.replace(LINE_BREAK, (_, end: string) => end || " "));
  compacted.set(strings, parts);
  return parts;
}

function print(value: Content): string {
  if (typeof value === "string") return escapeHtml(value);
  if (value instanceof Html) return value.text;
  if (typeof value === "number") return String(value);
  if (!value) return "";
  let text = "";
  for (const item of value) text += print(item);
  return text;
}

/** Renders a textarea without the `html` tag: the formatter would add white space, which counts inside it. */
export function textarea(attributes: Html, text = ""): Html {
  return new Html(`<textarea ${attributes.text}>${escapeHtml(text)}</textarea>`);
}
