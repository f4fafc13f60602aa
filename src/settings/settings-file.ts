const BLANK_OR_COMMENT = /[ \t]*(?:[#;].*)?(?:\n|$)/y;
/** Matches `[export] NAME=value`. Captures the name, then a quote mark and its contents, or a bare value. */
const SETTING =
  /[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=[ \t]*(?:(["'`])((?:(?!\2)[^])*)\2[ \t]*(?:#.*)?|(.*))(?:\n|$)/y;

/** Parses `NAME=value` lines, as in .env. An ambiguous line is an error, which never quotes a value. */
export function parseSettingsFile(source: string): Record<string, string> {
  const withLf = source.replace(/\r\n?/g, "\n");
  // Indentation of any kind, such as a pasted no-break space, becomes plain spaces.
  const text = withLf.replace(/^[^\S\n]+/gm, (indent) => " ".repeat(indent.length));
  const settings: Record<string, string> = {};
  for (let position = 0; position < text.length;) {
    const matchHere = (pattern: RegExp): RegExpExecArray | null =>
      Object.assign(pattern, { lastIndex: position }).exec(text);
    const place = `line ${text.slice(0, position).split("\n").length}`;
    const match = matchHere(BLANK_OR_COMMENT) ?? matchHere(SETTING);
    if (!match) throw new Error(`${place} is not NAME=value. Begin a note with #.`);
    const [whole, name, quote, quoted = "", bare = ""] = match;
    if (name && quote) settings[name] = quote === '"' ? quoted.replaceAll("\\n", "\n") : quoted;
    else if (name) settings[name] = withoutComment(bare, place);
    position += whole.length;
  }
  return settings;
}

/** Strips a trailing `# comment`. A # inside a word or after a list's comma is part of the value. */
function withoutComment(bare: string, place: string): string {
  const value = bare.replace(/(^|\s)#(\s.*)?$/, "").trim();
  const hasUnclosedQuote = /^(["'`])(?!.*\1)/.test(value);
  if (hasUnclosedQuote) throw new Error(`${place} opens a quote and does not close it.`);
  const hasAmbiguousHash = /[^,\s]\s+#/.test(value); // As in `red #fff`, but not `red, #fff`.
  if (!hasAmbiguousHash) return value;
  throw new Error(
    `${place} has a # that may begin a note. If it does, put a space after it. If not, put the value in quotes.`,
  );
}
