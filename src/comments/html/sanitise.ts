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
  return blocks(parseLooseHtml(withMendedUrls(source), origin.onLoss), origin);
}

/** Removes each `<br>` that thread files of formats 1 to 3 have where an imported URL had a line break. */
function withMendedUrls(source: string): string {
  return source.replace(/<a href="[^"]*"/g, (start) => start.replaceAll("<br>\n", ""));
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
function blocks(nodes: Node[], context: Context): string {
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
      output.push(block(node, context));
    } else {
      paragraph += inline(node, context);
    }
  }
  endParagraph();
  return output.filter(Boolean).join("\n");
}

function withBreaks(text: string): string {
  return text.includes("\n") ? text.replaceAll("\n", "<br>\n") : text;
}

function isBlock({ name, children }: Element): boolean {
  // Commenters often put whole programs in <code>, whose indentation only <pre> keeps.
  const isProgram = name === "code" && children.some((child) => isMultilineText(child));
  return BLOCK_TAGS.has(name) || /^(li|heading|tr)$/.test(name) || isProgram;
}

function isMultilineText(node: Node): boolean {
  return typeof node === "string" && node.trim().includes("\n");
}

function block(element: Element, context: Context): string {
  const { name, children } = element;
  if (name === "pre" || name === "code") {
    const code = inlines(children, { ...context, inPre: true }).replace(/^\n/, "");
    return `<pre><code${languageClassOf(element)}>${code}</code></pre>`;
  }
  if (name === "tr") {
    const line = row(children, context);
    return line && `<p>${withBreaks(line)}</p>`;
  }
  if (name === "heading") return blocks([{ ...element, name: "strong" }], context);
  if (name === "blockquote") return `<blockquote>${blocks(children, context)}</blockquote>`;
  if (name === "ul" || name === "ol") {
    const start = element.attributes.start ?? "";
    const attribute = name === "ol" && /^\d{1,9}$/.test(start) ? ` start="${start}"` : "";
    return `<${name}${attribute}>${children.map((item) => listItem(item, context)).join("")}</${name}>`;
  }
  return blocks(children, context);
}

function languageClassOf(element: Element): string {
  const elements = [element, ...element.children].filter((node) => typeof node !== "string");
  const classes = elements.map(({ attributes }) => attributes.class).join(" ");
  const language = /(?:^| )(language-[\w+#.-]{1,30})(?: |$)/.exec(classes)?.[1];
  return language ? ` class="${language}"` : "";
}

function listItem(node: Node, context: Context): string {
  // An item that is a single paragraph needs no <p>.
  const content = blocks([node], context).replace(/^<p>((?:(?!<\/p>).)*)<\/p>$/s, "$1");
  return content && `<li>${content}</li>`;
}

function inlines(nodes: Node[], context: Context): string {
  let output = "";
  for (const node of nodes) {
    const startsLine = typeof node !== "string" && !context.inPre && isBlock(node);
    if (startsLine && output && !output.endsWith("\n")) output += "\n";
    output += inline(node, context);
  }
  return output;
}

function inline(node: Node, context: Context): string {
  if (typeof node === "string") return escapeHtml(node);
  const { name, attributes, children } = node;
  if (name === "br") return "\n";
  if (name === "a") return withTitle(link(attributes.href ?? "", children, context), node);
  if (name === "img" || name === "media") return media(node, context);
  const content = name === "tr" ? row(children, context) : inlines(children, context);
  if (name === "q") return `“${content}”`;
  if (name === "abbr") return withTitle(content, node);
  if (!INLINE_TAGS.has(name)) return `${content}\n`;
  return name === "code" && context.inPre ? content : `<${name}>${content}</${name}>`;
}

/** Appends an element's tooltip in brackets, unless it only repeats the text or the URL. */
function withTitle(content: string, { attributes }: Element): string {
  const title = escapeHtml(attributes.title?.trim() ?? "");
  return content.includes(title) ? content : `${content} (${title})`;
}

/** Renders a table's row as a line with a dot between its cells, since a comment cannot have tables. */
function row(cells: Node[], context: Context): string {
  return cells
    .filter((cell) => typeof cell !== "string" || cell.trim())
    .map((cell) => inline(cell, context).trim())
    .join(" · ")
    .replace(/ · $/, "");
}

/** Renders an image, a video or a frame as a link to it, so that the page loads nothing from elsewhere. */
function media({ attributes, children }: Element, context: Context): string {
  const { alt, title, src = attributes.data ?? "" } = attributes;
  const isEmbedded = /^\s*(data|blob):/i.test(src);
  if (isEmbedded) context.onLoss?.("an embedded picture");
  const words = [...new Set([alt, title])].filter(Boolean).join(" ");
  const linked = isEmbedded ? escapeHtml(words) : link(src, [words || src], context);
  const fallback = inlines(children, context).trim();
  return fallback ? `${linked} ${fallback} ` : linked;
}

/** Renders a link. With a scheme that is not allowed, it becomes text followed by the URL in brackets. */
function link(target: string, children: Node[], context: Context): string {
  // Browsers ignore tabs and line breaks in a URL.
  const cleaned = printable(target).replace(/[\t\n]/g, "");
  const url = context.inLink ? undefined : resolveUrl(cleaned.trim(), context.base);
  if (!url) return inlines(children, context);
  if (!isKeptLink(url)) {
    const content = inlines(children, context);
    if (!/^(javascript|vbscript|data):/.test(url)) {
      return content.includes(escapeHtml(target)) ? content : `${content} (${escapeHtml(target)})`;
    }
    context.onLoss?.("a link that could run a script");
    return content;
  }
  const content = inlines(children, { ...context, inLink: true }) || escapeHtml(url);
  return `<a href="${escapeHtml(url)}" rel="${LINK_REL}">${content}</a>`;
}

function resolveUrl(target: string, base: string | undefined): string | undefined {
  if (!target || target.startsWith("#")) return target;
  const absolute = URL.parse(target.replace(/^(?=www\.)/i, "https://"), base)?.href;
  if (absolute) return absolute;
  if (target.startsWith("//")) return URL.parse(`https:${target}`)?.href;
  if (/^[a-z][\w+.-]*:/i.test(target)) return undefined;
  // With a dot in front, no browser can take the target for a URL with a scheme.
  return isKeptLink(target) ? target : `./${target}`;
}
