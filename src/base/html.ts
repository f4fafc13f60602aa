import escapeHtml from "escape-html";

/** Markup that is safe to print as it is. Everything else is escaped by the `html` tag. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

const compacted = new WeakMap<TemplateStringsArray, string[]>();

export function html(strings: TemplateStringsArray, ...values: Content[]): Html {
  const parts = compacted.get(strings) ?? compact(strings);
  let text = parts[0] ?? "";
  for (let index = 0; index < values.length; index++) {
    text += print(values[index]) + (parts[index + 1] ?? "");
  }
  return new Html(text);
}

/** The formatter's indentation would otherwise be repeated in the page for every comment. */
function compact(strings: TemplateStringsArray): string[] {
  const parts = strings.map((part) =>
    part.replace(/\s*\n\s*(>?)/g, (_, end: string) => end || " "),
  );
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

/** A function of its own because white space, which the formatter adds, counts inside a textarea. */
export function textarea(attributes: Html, text = ""): Html {
  return new Html(`<textarea ${attributes.text}>${escapeHtml(text)}</textarea>`);
}
