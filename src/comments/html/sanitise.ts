import escapeHtml from "escape-html";
import { printable } from "../../base/text.ts";
import { BLOCK_TAGS, INLINE_TAGS, isKeptLink, isSafeHtml, LINK_REL } from "./safe-html.ts";
import { type Element, type Node, type OnLoss, parseLooseHtml } from "./tag-soup.ts";

/**
 * Turns what older systems stored, which is any markup with blank lines for paragraphs, into safe HTML.
 * Unsafe input is never passed through: the result is written anew from allowed tags and escaped text.
 */
export function sanitise(source: string, origin: Origin = {}): string {
  if (isSafeHtml(source)) return source;
  // Thread files of formats 1 to 3 have a <br> wherever an imported URL had a line break. It is removed.
  const mended = source.replace(/<a href="[^"]*"/g, (start) => start.replaceAll("<br>\n", ""));
  return renderBlocks(parseLooseHtml(mended, origin.onLoss), origin);
}

interface Origin {
  /** The old page's URL, which relative links are resolved against. Without it, they stay relative. */
  base?: string;
  onLoss?: OnLoss;
}

interface Context extends Origin {
  inLink?: boolean;
  inPre?: boolean;
}

/** Renders nodes as blocks. Loose text and inline elements go into paragraphs, which end at blank lines. */
function renderBlocks(nodes: Node[], context: Context): string {
  const output: string[] = [];
  let paragraph = "";
  const endParagraph = (): void => {
    const text = withBreaks(paragraph.trim());
    if (text) output.push(`<p>${text}</p>`);
    paragraph = "";
  };
  for (const node of nodes) {
    if (typeof node === "string") {
      node.split(/\n\s*\n/).forEach((text, index) => {
        if (index > 0) endParagraph();
        paragraph += escapeHtml(text);
      });
    } else if (isBlock(node)) {
      endParagraph();
      output.push(renderBlock(node, context));
    } else {
      paragraph += renderInline(node, context);
    }
  }
  endParagraph();
  return output.filter(Boolean).join("\n");
}

function withBreaks(text: string): string {
  return text.includes("\n") ? text.replaceAll("\n", "<br>\n") : text;
}

/** Whether an element stands apart from paragraphs. The parser gives h1 to h6 the name "heading". */
function isBlock({ name, children }: Element): boolean {
  const isMultiline = (node: Node): boolean => typeof node === "string" && /\n/.test(node.trim());
  // Commenters often put whole programs in <code>, whose indentation only <pre> keeps.
  const isProgram = name === "code" && children.some(isMultiline);
  return BLOCK_TAGS.has(name) || /^(li|heading|tr)$/.test(name) || isProgram;
}

function renderBlock(element: Element, context: Context): string {
  const { name, children } = element;
  if (name === "pre" || name === "code") {
    const code = renderInlines(children, { ...context, inPre: true }).replace(/^\n/, "");
    return `<pre><code${languageClassOf(element)}>${code}</code></pre>`;
  }
  if (name === "tr") {
    const line = renderRow(children, context);
    return line && `<p>${withBreaks(line)}</p>`;
  }
  if (name === "heading") return renderBlocks([{ ...element, name: "strong" }], context);
  if (name === "blockquote") return `<blockquote>${renderBlocks(children, context)}</blockquote>`;
  if (name === "ul" || name === "ol") {
    const start = element.attributes.start ?? "";
    const attribute = name === "ol" && /^\d{1,9}$/.test(start) ? ` start="${start}"` : "";
    const items = children.map((item) => renderItem(item, context));
    return `<${name}${attribute}>${items.join("")}</${name}>`;
  }
  return renderBlocks(children, context);
}

function languageClassOf(element: Element): string {
  const elements = [element, ...element.children].filter((node) => typeof node !== "string");
  const classes = elements.map(({ attributes }) => attributes.class).join(" ");
  const language = /(?:^| )(language-[\w+#.-]{1,30})(?: |$)/.exec(classes)?.[1];
  return language ? ` class="${language}"` : "";
}

function renderItem(node: Node, context: Context): string {
  // An item that is a single paragraph needs no <p>.
  const content = renderBlocks([node], context).replace(/^<p>((?:(?!<\/p>).)*)<\/p>$/s, "$1");
  return content && `<li>${content}</li>`;
}

function renderInlines(nodes: Node[], context: Context): string {
  let output = "";
  for (const node of nodes) {
    const startsLine = typeof node !== "string" && !context.inPre && isBlock(node);
    if (startsLine && output && !output.endsWith("\n")) output += "\n";
    output += renderInline(node, context);
  }
  return output;
}

function renderInline(node: Node, context: Context): string {
  if (typeof node === "string") return escapeHtml(node);
  const { name, attributes, children } = node;
  const [href, tooltip] = [attributes.href ?? "", attributes.title?.trim()];
  if (name === "br") return "\n";
  if (name === "a") return withInBrackets(renderLink(href, children, context), tooltip);
  if (name === "img" || name === "media") return renderMedia(node, context);
  const content = name === "tr" ? renderRow(children, context) : renderInlines(children, context);
  if (name === "q") return `“${content}”`;
  if (name === "abbr") return withInBrackets(content, tooltip);
  // A block, a row or a cell cannot keep its tag inside a paragraph, so it only ends its line.
  if (!INLINE_TAGS.has(name)) return `${content}\n`;
  return name === "code" && context.inPre ? content : `<${name}>${content}</${name}>`;
}

/** Appends plain text, such as a tooltip or a URL, in brackets, unless the HTML has that text already. */
function withInBrackets(html: string, text = ""): string {
  return html.includes(escapeHtml(text)) ? html : `${html} (${escapeHtml(text)})`;
}

/** Renders a table's row as a line with a dot between its cells, since a comment cannot have tables. */
function renderRow(cells: Node[], context: Context): string {
  return cells
    .filter((cell) => typeof cell !== "string" || cell.trim())
    .map((cell) => renderInline(cell, context).trim())
    .join(" · ")
    .replace(/ · $/, "");
}

/** Renders an image, a video or a frame as a link to it, so that the page loads nothing from elsewhere. */
function renderMedia({ attributes, children }: Element, context: Context): string {
  // An <object> has its URL in `data`. An element's children are what a browser shows if it cannot load it.
  const { alt, title, src = attributes.data ?? "" } = attributes;
  const isEmbedded = /^\s*(data|blob):/i.test(src);
  if (isEmbedded) context.onLoss?.("an embedded picture");
  const caption = [...new Set([alt, title])].filter(Boolean).join(" ");
  const linked = isEmbedded ? escapeHtml(caption) : renderLink(src, [caption || src], context);
  const fallback = renderInlines(children, context).trim();
  return fallback ? `${linked} ${fallback} ` : linked;
}

/** Renders a link. With a scheme that is not allowed, it becomes text followed by the URL in brackets. */
function renderLink(target: string, children: Node[], context: Context): string {
  // Browsers ignore tabs and line breaks in a URL. A link inside another link gets no URL, and is only text.
  const cleaned = printable(target).replace(/[\t\n]/g, "");
  const url = context.inLink ? undefined : resolveUrl(cleaned.trim(), context.base);
  if (url && isKeptLink(url)) {
    const label = renderInlines(children, { ...context, inLink: true }) || escapeHtml(url);
    return `<a href="${escapeHtml(url)}" rel="${LINK_REL}">${label}</a>`;
  }
  const text = renderInlines(children, context);
  const runsScript = /^(javascript|vbscript|data):/.test(url ?? "");
  if (runsScript) context.onLoss?.("a link that could run a script");
  return url && !runsScript ? withInBrackets(text, target) : text;
}

/** Makes a link's target absolute if it can. Returns undefined if it has a scheme but cannot be parsed. */
function resolveUrl(target: string, base: string | undefined): string | undefined {
  if (!target || target.startsWith("#")) return target;
  const absolute = URL.parse(target.replace(/^(?=www\.)/i, "https://"), base)?.href;
  if (absolute) return absolute;
  if (target.startsWith("//")) return URL.parse(`https:${target}`)?.href;
  if (/^[a-z][\w+.-]*:/i.test(target)) return undefined;
  // With a dot in front, no browser can take the target for a URL with a scheme.
  return isKeptLink(target) ? target : `./${target}`;
}
