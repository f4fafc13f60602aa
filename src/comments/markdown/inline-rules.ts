import type { MarkdownIt, StateInline } from "markdown-it";

/* Where CommonMark would take a reader's characters for markup, and swallow them. */

/** Each is tried where the parser has stopped at a character. What it matches stays as typed. */
const AS_TYPED = [
  // A shrug.
  /\\+_\(.{1,9}?\)\\*_\//y,
  // A backslash in a path or a pattern, with the character after it.
  /(?<=(?:\\[\p{L}\d]|\b[A-Z]:|\\\\)[^\s*`]{0,99})\\[_*[.]?|\\\\+/uy,
  // Any other that stands before no markup. The start of a line has more of that.
  /\\(?![*_`~[\]]|(?<=^\\)[>+#-]|(?<=^\d{1,9}\\)[.)])/my,
  // Arithmetic, as in 2*3*4 and 2**10.
  /(?<=[a-z\d)])\*(?=[a-z\d(])|(?<=\d)\*\*(?=\d)/iy,
  // Python's names.
  /__[a-z]{1,30}__(?=\(|\.[a-z])|(?<=[./])__[a-z]{1,30}__/y,
];

export function inlineAsMeant({ inline }: MarkdownIt): void {
  inline.ruler.after("linkify", "as_typed", (state, silent) => {
    const typed = restOfAddress(state) || asTyped(state);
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

/** markdown-it shields an address from emphasis only if it has a scheme. */
function restOfAddress({ src, pos, posMax, md }: StateInline): string {
  if (!"_*~".includes(src.charAt(pos))) return "";
  const start = /www\.[\w.-]{1,200}\/\S{0,200}$/i.exec(src.slice(Math.max(0, pos - 200), pos))?.[0];
  const address = start && md.linkify.matchAtStart(start + src.slice(pos, posMax))?.raw;
  return address ? address.slice(start.length).replace(/(?<!\*)\*+$/, "") : "";
}
