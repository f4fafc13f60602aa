/** In an old comment's HTML, tells tags that are markup from tags that the commenter only wrote about. */

interface Tag {
  /** Empty for a `<` that begins no tag, and `!` for an HTML comment. */
  name: string;
  closes: boolean;
  attributes: string;
  start: number;
  end: number;
  /** The matching start or end tag. */
  partner?: Tag;
  /** The outermost `<code>` or `<pre>` around it. */
  code?: Tag;
}

const ATTRIBUTES = `(?:[^<>=]|=\\s*"[^"<]*"|=\\s*'[^'<]*'|=(?!\\s*["']))*`;
/** An HTML comment, a start or end tag, or else a lone `<`. */
const TAG = new RegExp(
  `<(?:(!)--(?:(?!<!--)[^])*?-->|(/?)([a-z][a-z\\d:-]*)(?=[\\s/>])(${ATTRIBUTES})>)?`,
  "gi",
);

const CODE = /^(code|pre|tt|kbd|samp)$/;
/** The tags that highlighters and editors put inside code. Any other tag there is part of the code. */
const IN_CODE = /^(a|em|strong|b|i|u|s|sub|sup|cite|var|del|ins|mark|font|code|span|br)$/;
const NEEDS_NO_END = /^(p|br|hr|wbr|col)$/;
const NEEDS_SOURCE = /^(img|embed|source|param)$/;
/** Parts of a list or a table, which need no end tag inside one. */
const ITEM_OR_CELL = /^(li|dt|dd|tr|td|th|thead|tbody|tfoot)$/;
const LIST_OR_TABLE = /^(ul|ol|dl|table)$/;

/** Escapes each `<` that was meant as text, so that a parser neither drops it nor swallows what follows. */
export function escapeTypedTags(source: string, isElement: (name: string) => boolean): string {
  const tags = Array.from(source.matchAll(TAG), (match): Tag => {
    const [whole, comment, slash, name = "", attributes = ""] = match;
    const [start, end] = [match.index, match.index + whole.length];
    return { name: comment ?? name.toLowerCase(), closes: slash === "/", attributes, start, end };
  });
  const candidates = tags.filter(
    (tag) => tag.name === "!" || (isElement(tag.name) && !isProse(source, tag)),
  );
  const markup = markupAmong(source, candidates);
  let [result, position] = ["", 0];
  for (const tag of tags) {
    if (markup.has(tag)) continue;
    const isBreak = tag.code && isParagraphBreak(source, tag);
    const typed = source.slice(tag.start, tag.end);
    result += source.slice(position, tag.start) + (isBreak ? "\n" : typed.replaceAll("<", "&lt;"));
    position = tag.end;
  }
  return result + source.slice(position);
}

function markupAmong(source: string, tags: Tag[]): Set<Tag> {
  // Code tags are paired first, since a tag inside code cannot be closed from outside.
  linkPartners(tags.filter(({ name }) => CODE.test(name)));
  let code: Tag | undefined;
  for (const tag of tags) {
    if (tag === code?.partner) code = undefined;
    else if (code) tag.code = code;
    else if (tag.partner && !tag.closes) code = tag;
  }
  linkPartners(tags.filter(({ name }) => !CODE.test(name)));

  const markup = new Set<Tag>();
  let listOrTableDepth = 0;
  for (const tag of tags) {
    if (!isMarkup(source, tag, listOrTableDepth > 0)) continue;
    markup.add(tag);
    if (tag.partner && LIST_OR_TABLE.test(tag.name)) listOrTableDepth += tag.closes ? -1 : 1;
  }
  return markup;
}

function linkPartners(tags: Tag[]): void {
  const open = new Map<string, Tag[]>();
  for (const tag of tags) {
    const kind = tag.code ? `${tag.name} ${tag.code.start}` : tag.name;
    const waiting = open.get(kind) ?? [];
    open.set(kind, waiting);
    if (!tag.closes) waiting.push(tag);
    else tag.partner = waiting.pop();
    if (tag.closes && tag.partner) tag.partner.partner = tag;
  }
}

function isMarkup(source: string, tag: Tag, isInListOrTable: boolean): boolean {
  const { name, closes, attributes, partner, code } = tag;
  if (code && !IN_CODE.test(name)) return false;
  if (partner) return !(closes ? isExample(source, partner, tag) : isExample(source, tag, partner));
  if (code) return name === "br";
  // An unmatched end tag is faulty markup, unless it stands in a sentence like a word.
  if (closes) return name === "p" || !standsAsWord(source, tag);
  if (NEEDS_SOURCE.test(name)) return /\b(src|value)\s*=/i.test(attributes);
  if (name === "input") return /checkbox/.test(attributes) && /disabled/.test(attributes);
  return name === "!" || NEEDS_NO_END.test(name) || (isInListOrTable && ITEM_OR_CELL.test(name));
}

/** Whether a tag is part of a sentence, as in “a<b and c>d”, “the <em> tag” and “use <br>, not <p>.” */
function isProse(source: string, tag: Tag): boolean {
  const words = tag.attributes.replace(/\b(open|controls|reversed|async|defer)\b|\//g, "").trim();
  if (words) return !words.includes("=");
  const start = textBefore(source, tag);
  if (!/[\p{L},] $/u.test(start)) return false;
  const rest = source.slice(tag.end, tag.end + 12);
  if (!tag.closes && /^ (tag|element)s?\b/.test(rest)) return true;
  if (tag.closes || !(NEEDS_NO_END.test(tag.name) || ITEM_OR_CELL.test(tag.name))) return false;
  const followsArticle = /\b(an?|the|use|using|add|with|of|or|not) $/i.test(start);
  return /^[.,;:?!)]/.test(rest) || (followsArticle && /^( |<\/|$)/.test(rest));
}

/** Whether two tags are an example, as in “between <div> and </div>” or “add <script>go()</script> to it”. */
function isExample(source: string, opening: Tag, closing: Tag): boolean {
  if (/^(script|style)$/.test(opening.name)) return /[^>\s]\s+$/.test(textBefore(source, opening));
  if (opening.attributes || closing.start - opening.end > 5) return false;
  const between = source.slice(opening.end, closing.start);
  return /^( and | ?(\.{3}|…) ?)?$/.test(between) && /\p{L} $/u.test(textBefore(source, opening));
}

function standsAsWord(source: string, tag: Tag): boolean {
  const start = textBefore(source, tag);
  const startsLine = /(^|\n|<p>)$/.test(start);
  return startsLine ? /^ \p{L}/u.test(source.slice(tag.end, tag.end + 3)) : /\S $/.test(start);
}

/** Whether a tag is half of a `</p><p>`, which some systems put in place of a blank line even inside code. */
function isParagraphBreak(source: string, tag: Tag): boolean {
  if (tag.name !== "p" || tag.partner) return false;
  return tag.closes
    ? /^\s*<p>/.test(source.slice(tag.end, tag.end + 8))
    : /<\/p>\s*$/.test(textBefore(source, tag));
}

function textBefore(source: string, { start }: Tag): string {
  return source.slice(Math.max(0, start - 8), start);
}
