/** Tells the tags that were markup from those that a reader only wrote about. */

interface Tag {
  /** Empty for a `<` that begins no tag, and `!` for an HTML comment. */
  name: string;
  closes: boolean;
  attributes: string;
  start: number;
  end: number;
  partner?: Tag;
  /** The outermost `<code>` or `<pre>` around it. */
  code?: Tag;
}

const ATTRIBUTES = `(?:[^<>=]|=\\s*"[^"<]*"|=\\s*'[^'<]*'|=(?!\\s*["']))*`;
const TAG = new RegExp(
  `<(?:(!)--(?:(?!<!--)[^])*?-->|(/?)([a-z][a-z\\d:-]*)(?=[\\s/>])(${ATTRIBUTES})>)?`,
  "gi",
);

const CODE = /^(code|pre|tt|kbd|samp)$/;
/** What highlighters and editors put inside code. */
const IN_CODE = /^(a|em|strong|b|i|u|s|sub|sup|cite|var|del|ins|mark|font|code|span|br)$/;
const NEEDS_NO_END = /^(p|br|hr|wbr|col)$/;
const NEEDS_SOURCE = /^(img|embed|source|param)$/;
/** These need no end tag inside a list or a table. */
const PART = /^(li|dt|dd|tr|td|th|thead|tbody|tfoot)$/;
const WHOLE = /^(ul|ol|dl|table)$/;

/** Escapes each `<` that was meant as text, so that a parser can neither drop it nor run on. */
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
  // Code first, since a tag inside it cannot be closed from outside.
  pair(tags.filter(({ name }) => CODE.test(name)));
  let code: Tag | undefined;
  for (const tag of tags) {
    if (tag === code?.partner) code = undefined;
    else if (code) tag.code = code;
    else if (tag.partner && !tag.closes) code = tag;
  }
  pair(tags.filter(({ name }) => !CODE.test(name)));

  const markup = new Set<Tag>();
  let wholes = 0;
  for (const tag of tags) {
    if (!isMarkup(source, tag, wholes > 0)) continue;
    markup.add(tag);
    if (tag.partner && WHOLE.test(tag.name)) wholes += tag.closes ? -1 : 1;
  }
  return markup;
}

function pair(tags: Tag[]): void {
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

function isMarkup(source: string, tag: Tag, isInWhole: boolean): boolean {
  const { name, closes, attributes, partner, code } = tag;
  if (code && !IN_CODE.test(name)) return false;
  if (partner) return !(closes ? isExample(source, partner, tag) : isExample(source, tag, partner));
  if (code) return name === "br";
  // A spare end tag is a slip, unless it stands in a sentence like a word.
  if (closes) return name === "p" || !standsAsWord(source, tag);
  if (NEEDS_SOURCE.test(name)) return /\b(src|value)\s*=/i.test(attributes);
  if (name === "input") return /checkbox/.test(attributes) && /disabled/.test(attributes);
  return name === "!" || NEEDS_NO_END.test(name) || (isInWhole && PART.test(name));
}

/** As in “a<b and c>d”, “the <em> tag” and “use <br>, not <p>.” */
function isProse(source: string, tag: Tag): boolean {
  const words = tag.attributes.replace(/\b(open|controls|reversed|async|defer)\b|\//g, "").trim();
  if (words) return !words.includes("=");
  const start = before(source, tag);
  if (!/[\p{L},] $/u.test(start)) return false;
  const rest = source.slice(tag.end, tag.end + 12);
  if (!tag.closes && /^ (tag|element)s?\b/.test(rest)) return true;
  if (tag.closes || !(NEEDS_NO_END.test(tag.name) || PART.test(tag.name))) return false;
  const followsArticle = /\b(an?|the|use|using|add|with|of|or|not) $/i.test(start);
  return /^[.,;:?!)]/.test(rest) || (followsArticle && /^( |<\/|$)/.test(rest));
}

/** As in “between <div> and </div>”, and “add <script>start()</script> to it”. */
function isExample(source: string, opening: Tag, closing: Tag): boolean {
  if (/^(script|style)$/.test(opening.name)) return /[^>\s]\s+$/.test(before(source, opening));
  if (opening.attributes || closing.start - opening.end > 5) return false;
  const between = source.slice(opening.end, closing.start);
  return /^( and | ?(\.{3}|…) ?)?$/.test(between) && /\p{L} $/u.test(before(source, opening));
}

function standsAsWord(source: string, tag: Tag): boolean {
  const start = before(source, tag);
  const startsLine = /(^|\n|<p>)$/.test(start);
  return startsLine ? /^ \p{L}/u.test(source.slice(tag.end, tag.end + 3)) : /\S $/.test(start);
}

/** Systems that make paragraphs of blank lines do so inside code too. */
function isParagraphBreak(source: string, tag: Tag): boolean {
  if (tag.name !== "p" || tag.partner) return false;
  return tag.closes
    ? /^\s*<p>/.test(source.slice(tag.end, tag.end + 8))
    : /<\/p>\s*$/.test(before(source, tag));
}

function before(source: string, { start }: Tag): string {
  return source.slice(Math.max(0, start - 8), start);
}
