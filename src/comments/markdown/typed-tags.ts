import { addToGroup } from "../../base/maps.ts";

/* In an old comment's HTML, tells markup from typed tags, which the commenter meant as text: “the <em> tag”. */

interface Tag {
  /** Empty for a `<` that begins no tag, and `!` for an HTML comment. */
  name: string;
  isEndTag: boolean;
  attributes: string;
  start: number;
  end: number;
  /** The few characters on either side of it. */
  before: string;
  after: string;
  /** The matching start or end tag. */
  partner?: Tag;
  /** The start tag of the outermost code element around it, such as a `<pre>`. */
  enclosingCode?: Tag;
}

/** All between a tag's name and its `>`. A `>` inside a quoted value does not end the tag. */
const ATTRIBUTES = `(?:[^<>=]|=\\s*"[^"<]*"|=\\s*'[^'<]*'|=(?!\\s*["']))*`;
/** An HTML comment, a start or end tag, or else a lone `<`. */
const TAG = new RegExp(
  `<(?:(!)--(?:(?!<!--)[^])*?-->|(/?)([a-z][a-z\\d:-]*)(?=[\\s/>])(${ATTRIBUTES})>)?`,
  "gi",
);

const CODE = /^(code|pre|tt|kbd|samp)$/;
/** The tags that highlighters and editors put inside code. Any other tag there is part of the code. */
const MARKUP_IN_CODE = /^(a|em|strong|b|i|u|s|sub|sup|cite|var|del|ins|mark|font|code|span|br)$/;
const NEEDS_NO_END = /^(p|br|hr|wbr|col)$/;
const NEEDS_SOURCE = /^(img|embed|source|param)$/;
/** Parts of a list or a table, which need no end tag inside one. */
const ITEM_OR_CELL = /^(li|dt|dd|tr|td|th|thead|tbody|tfoot)$/;
const LIST_OR_TABLE = /^(ul|ol|dl|table)$/;

/** Escapes each `<` that was meant as text, so that a parser neither drops it nor swallows what follows. */
export function escapeTypedTags(source: string, isElement: (name: string) => boolean): string {
  const tags = Array.from(source.matchAll(TAG), (match): Tag => {
    const [whole, bang, slash, name = "", attributes = ""] = match;
    const [start, end] = [match.index, match.index + whole.length];
    const before = source.slice(Math.max(0, start - 8), start);
    const after = source.slice(end, end + 12);
    const isEndTag = slash === "/";
    return { name: bang ?? name.toLowerCase(), isEndTag, attributes, start, end, before, after };
  });
  const possible = tags.filter((tag) => tag.name === "!" || (isElement(tag.name) && !isProse(tag)));
  const markup = markupAmong(possible);
  let [result, position] = ["", 0];
  for (const tag of tags.filter((tag) => !markup.has(tag))) {
    const escaped = source.slice(tag.start, tag.end).replaceAll("<", "&lt;");
    result += source.slice(position, tag.start) + (isBlankLineInCode(tag) ? "\n" : escaped);
    position = tag.end;
  }
  return result + source.slice(position);
}

/** Picks out the tags that are markup. On the way, it sets each tag's `partner` and `enclosingCode`. */
function markupAmong(tags: Tag[]): Set<Tag> {
  // Code tags are paired first, since a tag inside code cannot be closed from outside.
  linkPartners(tags.filter(({ name }) => CODE.test(name)));
  markEnclosingCode(tags);
  linkPartners(tags.filter(({ name }) => !CODE.test(name)));

  const markup = new Set<Tag>();
  let listOrTableDepth = 0;
  for (const tag of tags) {
    if (!isMarkup(tag, listOrTableDepth > 0)) continue;
    markup.add(tag);
    if (tag.partner && LIST_OR_TABLE.test(tag.name)) listOrTableDepth += tag.isEndTag ? -1 : 1;
  }
  return markup;
}

/** Pairs each end tag with the latest unclosed start tag that has the same name and `enclosingCode`. */
function linkPartners(tags: Tag[]): void {
  const unclosed = new Map<string, Tag[]>();
  for (const tag of tags) {
    const key = tag.enclosingCode ? `${tag.name} ${tag.enclosingCode.start}` : tag.name;
    if (tag.isEndTag) {
      tag.partner = unclosed.get(key)?.pop();
      if (tag.partner) tag.partner.partner = tag;
    } else addToGroup(unclosed, key, tag);
  }
}

/** Sets `enclosingCode`. It must run while only code tags have partners, since any pair is taken for code. */
function markEnclosingCode(tags: Tag[]): void {
  let openCode: Tag | undefined;
  for (const tag of tags) {
    if (tag === openCode?.partner) openCode = undefined;
    else if (openCode) tag.enclosingCode = openCode;
    else if (tag.partner && !tag.isEndTag) openCode = tag;
  }
}

/** Whether a tag is markup. As a rule, it is if it has a partner or needs none. */
function isMarkup(tag: Tag, isInListOrTable: boolean): boolean {
  const { name, isEndTag, attributes, partner, enclosingCode } = tag;
  if (enclosingCode && !MARKUP_IN_CODE.test(name)) return false;
  if (partner) return isEndTag ? !isExample(partner, tag) : !isExample(tag, partner);
  if (enclosingCode) return name === "br";
  // An unmatched end tag is faulty markup, unless it stands in a sentence like a word.
  if (isEndTag) return name === "p" || !standsAsWord(tag);
  if (NEEDS_SOURCE.test(name)) return /\b(src|value)\s*=/i.test(attributes);
  // The only real input in a comment is the disabled checkbox of a task list.
  if (name === "input") return /checkbox/.test(attributes) && /disabled/.test(attributes);
  return name === "!" || NEEDS_NO_END.test(name) || (isInListOrTable && ITEM_OR_CELL.test(name));
}

/** Whether a tag is part of a sentence, as in “a<b and c>d”, “the <em> tag” and “use <br>, not <p>.” */
function isProse({ name, isEndTag, attributes, before, after }: Tag): boolean {
  // Real attributes have an `=`, apart from these few and a closing slash. Without one, they are just words.
  const words = attributes.replace(/\b(open|controls|reversed|async|defer)\b|\//g, "").trim();
  if (words) return !words.includes("=");
  const isMidSentence = /[\p{L},] $/u.test(before);
  if (isEndTag || !isMidSentence) return false;
  if (/^ (tag|element)s?\b/.test(after)) return true;
  // A tag that needs an end tag is judged later, by whether it has one.
  if (!NEEDS_NO_END.test(name) && !ITEM_OR_CELL.test(name)) return false;
  const endsClause = /^[.,;:?!)]/.test(after);
  const isNounExpected = /\b(an?|the|use|using|add|with|of|or|not) $/i.test(before);
  return endsClause || (isNounExpected && /^( |<\/|$)/.test(after));
}

/** Whether two tags are an example, as in “between <div> and </div>” or “add <script>go()</script> to it”. */
function isExample({ name, attributes, end, before, after }: Tag, endTag: Tag): boolean {
  // A script or a style is an example if it follows text and a space, rather than another tag.
  if (/^(script|style)$/.test(name)) return /[^>\s]\s+$/.test(before);
  // Any other example has no attributes, follows a word, and encloses only “and”, an ellipsis or nothing.
  if (attributes || endTag.start - end > " and ".length) return false;
  const enclosed = after.slice(0, endTag.start - end);
  return /\p{L} $/u.test(before) && /^( and | ?(\.{3}|…) ?)?$/.test(enclosed);
}

/** Whether a tag is spaced like a word: it follows text and a space, or begins a line and a word follows. */
function standsAsWord({ before, after }: Tag): boolean {
  const startsLine = /(^|\n|<p>)$/.test(before);
  return startsLine ? /^ \p{L}/u.test(after) : /\S $/.test(before);
}

/** Whether a tag in code is half of a `</p><p>`, which some systems put in place of every blank line. */
function isBlankLineInCode(tag: Tag): boolean {
  if (!tag.enclosingCode || tag.name !== "p" || tag.partner) return false;
  return tag.isEndTag ? /^\s{0,5}<p>/.test(tag.after) : /<\/p>\s*$/.test(tag.before);
}
