import escapeHtml from "escape-html";

export const LINK_REL = "nofollow ugc noopener";
export const BLOCK_TAGS = new Set(["p", "blockquote", "pre", "ul", "ol"]);
export const INLINE_TAGS = new Set(["a", "em", "strong", "b", "i", "u", "s", "sub", "sup", "code"]);
const MAX_DEPTH = 30;

/** Older comments also link within their site. What starts like this can hide no scheme. */
const LINK_START = "(?:https?://|mailto:|[/#?]|\\.\\.?/)";
const KEPT_LINK = new RegExp(`^${LINK_START}`, "i");
const LINK = ` href="${LINK_START}[^"<>]*" rel="${LINK_REL}"`;

/** The only attributes there are, spelt the only way that Postbag writes them. */
const ATTRIBUTES = new Map([
  ["a", new RegExp(`^${LINK}$`, "i")],
  ["ol", /^(?: start="\d{1,9}")?$/],
  ["code", /^(?: class="language-[\w+#.-]{1,30}")?$/],
]);

export function isSafeLink(address: string): boolean {
  return /^(https?:\/\/|mailto:)/i.test(address);
}

export function isKeptLink(address: string): boolean {
  return KEPT_LINK.test(address);
}

/**
 * Whether this is HTML as Postbag writes it: allowed tags only, all closed, all text in blocks.
 * Builds check every comment, because anyone with a text editor can change a thread file. This
 * check is what lets nearly all of them skip the parser.
 */
export function isSafeHtml(source: string): boolean {
  const open: string[] = [];
  let position = 0;
  for (let start = source.indexOf("<"); start >= 0; start = source.indexOf("<", position)) {
    if (!holdsText(open.at(-1)) && source.slice(position, start).trim()) return false;
    position = source.indexOf(">", start) + 1;
    if (position === 0) return false;
    const tag = source.slice(start + 1, position - 1);
    if (tag.startsWith("/")) {
      if (open.pop() !== tag.slice(1)) return false;
    } else if (tag !== "br") {
      const space = tag.indexOf(" ");
      const name = space < 0 ? tag : tag.slice(0, space);
      const attributes = tag.slice(name.length);
      if (!(ATTRIBUTES.get(name)?.test(attributes) ?? attributes === "")) return false;
      if (!fitsInside(name, open) || open.push(name) > MAX_DEPTH) return false;
    }
  }
  return open.length === 0 && !source.slice(position).trim();
}

/** Browsers repair any other nesting by closing elements, which could be the page's own. */
function fitsInside(name: string, open: string[]): boolean {
  const parent = open.at(-1);
  if (name === "li") return parent === "ul" || parent === "ol";
  if (BLOCK_TAGS.has(name)) return !parent || parent === "li" || parent === "blockquote";
  return INLINE_TAGS.has(name) && holdsText(parent) && !(name === "a" && open.includes("a"));
}

function holdsText(tag: string | undefined): boolean {
  return tag !== undefined && tag !== "blockquote" && tag !== "ul" && tag !== "ol";
}

export function plainParagraphs(text: string): string {
  const paragraphs = text.split(/\n\s*\n/).filter((paragraph) => paragraph.trim());
  return paragraphs
    .map((lines) => `<p>${escapeHtml(lines).replaceAll("\n", "<br>\n")}</p>`)
    .join("\n");
}
