import type { MarkdownIt, StateInline } from "markdown-it";

/* A markdown-it plugin that keeps characters which CommonMark would mistake for markup, and swallow. */

/** Patterns for text that stays as typed. Each is tried wherever the parser stops at a special character. */
const AS_TYPED = [
  // The arms and face of a shrug: ¯\_(ツ)_/¯
  /\\+_\(.{1,9}?\)\\*_\//y,
  // A backslash in a Windows path or a regular expression, with the character that it would escape. Such a
  // word is known by something like `\d`, `C:` or `\\` earlier in it. A run of backslashes always stays.
  /(?<=(?:\\[\p{L}\d]|\b[A-Z]:|\\\\)[^\s*`]{0,99})\\[_*[.]?|\\\\+/uy,
  // Any other backslash that escapes no markup. At a line's start, markup includes > + # - and the dot of "1."
  /\\(?![*_`~[\]]|(?<=^\\)[>+#-]|(?<=^\d{1,9}\\)[.)])/my,
  // Arithmetic, as in 2*3*4 and 2**10.
  /(?<=[a-z\d)])\*(?=[a-z\d(])|(?<=\d)\*\*(?=\d)/iy,
  // Python's special names, as in __init__() and __init__.py.
  /__[a-z]{1,30}__(?=\(|\.[a-z])|(?<=[./])__[a-z]{1,30}__/y,
];

export function inlineAsMeant({ inline }: MarkdownIt): void {
  inline.ruler.after("linkify", "as_typed", (state, silent) => {
    const typed = restOfUrl(state) || asTyped(state);
    if (!silent) state.pending += typed;
    state.pos += typed.length;
    return typed !== "";
  });
}

function asTyped({ src, pos, posMax }: StateInline): string {
  for (const pattern of AS_TYPED) {
    pattern.lastIndex = pos;
    const typed = pattern.exec(src)?.[0];
    if (typed) return typed.slice(0, posMax - pos);
  }
  return "";
}

/** At a `_`, `*` or `~` in a `www.` URL, returns the rest. markdown-it protects only those with a scheme. */
function restOfUrl({ src, pos, posMax, md }: StateInline): string {
  if (!"_*~".includes(src.charAt(pos))) return "";
  const textBefore = src.slice(Math.max(0, pos - 200), pos);
  const urlSoFar = /www\.[\w.-]{1,200}\/\S{0,200}$/i.exec(textBefore)?.[0];
  const url = urlSoFar && md.linkify.matchAtStart(urlSoFar + src.slice(pos, posMax))?.raw;
  // Final asterisks are left to the parser, since they may close an emphasis.
  return url ? url.slice(urlSoFar.length).replace(/(?<!\*)\*+$/, "") : "";
}
