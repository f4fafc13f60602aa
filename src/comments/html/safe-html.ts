import escapeHtml from "escape-html";

export const LINK_REL = "nofollow ugc noopener";
export const BLOCK_TAGS = new Set(["p", "blockquote", "pre", "ul", "ol"]);
export const INLINE_TAGS = new Set(["a", "em", "strong", "b", "i", "u", "s", "sub", "sup", "code"]);
const MAX_DEPTH = 30;

/** How a link may start. Older comments also have relative links, so starts that hide no scheme are allowed. */
const LINK_START = "(?:https?://|mailto:|[/#?]|\\.\\.?/)";
const KEPT_LINK = new RegExp(`^${LINK_START}`, "i");

/** The attributes that each tag may have, spelt exactly as Postbag writes them. Other tags may have none. */
const ATTRIBUTES = new Map([
  ["a", new RegExp(`^ href="${LINK_START}[^"<>]*" rel="${LINK_REL}"$`, "i")],
  ["ol", /^(?: start="\d{1,9}")?$/],
  ["code", /^(?: class="language-[\w+#.-]{1,30}")?$/],
]);

/** Whether a new comment may link to this URL. `isKeptLink`, for older comments, also allows relative URLs. */
export function isSafeLink(url: string): boolean {
  return /^(https?:\/\/|mailto:)/i.test(url);
}

export function isKeptLink(url: string): boolean {
  return KEPT_LINK.test(url);
}

/**
 * Whether this is HTML as Postbag writes it: allowed tags only, all closed, all text in blocks. Builds
 * check every comment, because anyone with a text editor can change a thread file. This quick check lets
 * nearly all comments skip the HTML parser.
 */
export function isSafeHtml(source: string): boolean {
  const openTags: string[] = [];
  let textStart = 0;
  for (let start = source.indexOf("<"); start >= 0; start = source.indexOf("<", textStart)) {
    if (!holdsText(openTags.at(-1)) && source.slice(textStart, start).trim()) return false;
    const end = source.indexOf(">", start);
    if (end < 0) return false;
    textStart = end + 1;
    const tag = source.slice(start + 1, end);
    if (tag.startsWith("/")) {
      if (openTags.pop() !== tag.slice(1)) return false;
    } else if (tag !== "br") {
      const space = tag.indexOf(" ");
      const name = space < 0 ? tag : tag.slice(0, space);
      const attributes = tag.slice(name.length);
      const hasSafeAttributes = ATTRIBUTES.get(name)?.test(attributes) ?? attributes === "";
      if (!hasSafeAttributes || !fitsInside(name, openTags)) return false;
      if (openTags.push(name) > MAX_DEPTH) return false;
    }
  }
  return openTags.length === 0 && !source.slice(textStart).trim();
}

/** Whether a tag may open here. Browsers mend bad nesting by closing elements, perhaps the page's own. */
function fitsInside(name: string, openTags: string[]): boolean {
  const parent = openTags.at(-1);
  if (name === "li") return parent === "ul" || parent === "ol";
  if (BLOCK_TAGS.has(name)) return !parent || parent === "li" || parent === "blockquote";
  return INLINE_TAGS.has(name) && holdsText(parent) && !(name === "a" && openTags.includes("a"));
}

function holdsText(tag: string | undefined): boolean {
  return tag !== undefined && tag !== "blockquote" && tag !== "ul" && tag !== "ol";
}

export function plainParagraphs(text: string): string {
  const paragraphs = text.split(/\n\s*\n/).filter((paragraph) => paragraph.trim());
  const toHtml = (part: string): string => `<p>${escapeHtml(part).replaceAll("\n", "<br>\n")}</p>`;
  return paragraphs.map(toHtml).join("\n");
}
