import escapeHtml from "escape-html";
import { printable } from "../../base/text.ts";
import { BLOCK_TAGS, INLINE_TAGS, isKeptLink, isSafeHtml, LINK_REL } from "./safe-html.ts";
import { type Element, type Node, type OnLoss, parseLooseHtml } from "./tag-soup.ts";

/**
 * Makes safe HTML of what older systems stored: any markup, with blank lines for paragraphs.
 * Nothing is passed through. The result is written anew from allowed tags and escaped text.
 */
export function sanitise(source: string, origin: Origin = {}): string {
  if (isSafeHtml(source)) return source;
  return blocks(parseLooseHtml(withMendedAddresses(source), origin.onLoss), origin);
}

/** Thread files of formats 1 to 3 can have a `<br>` where an imported address had a line break. */
function withMendedAddresses(source: string): string {
  return source.replace(/<a href="[^"]*"/g, (start) => start.replaceAll("<br>\n", ""));
}

interface Origin {
  /** The old page's address. Without it, relative links stay relative. */
  base?: string;
  onLoss?: OnLoss;
}

interface Context extends Origin {
  inLink?: boolean;
  inPre?: boolean;
}

function blocks(nodes: Node[], context: Context): string {
  const done: string[] = [];
  let run = "";
  const endParagraph = (): void => {
    const text = withBreaks(run.trim());
    if (text) done.push(`<p>${text}</p>`);
    run = "";
  };
  for (const node of nodes) {
    if (typeof node === "string") {
      node.split(/\n\s*\n/).forEach((text, index) => {
        if (index > 0) endParagraph();
        run += escapeHtml(text);
      });
    } else if (isBlock(node)) {
      endParagraph();
      done.push(block(node, context));
    } else {
      run += inline(node, context);
    }
  }
  endParagraph();
  return done.filter(Boolean).join("\n");
}

function withBreaks(text: string): string {
  return text.includes("\n") ? text.replaceAll("\n", "<br>\n") : text;
}

function isBlock({ name, children }: Element): boolean {
  // Commenters often put whole programs in <code>, whose indentation only <pre> keeps.
  const isProgram = name === "code" && children.some((child) => isLines(child));
  return BLOCK_TAGS.has(name) || /^(li|heading|tr)$/.test(name) || isProgram;
}

function isLines(node: Node): boolean {
  return typeof node === "string" && node.trim().includes("\n");
}

function block(element: Element, context: Context): string {
  const { name, children } = element;
  if (name === "pre" || name === "code") {
    const code = inlines(children, { ...context, inPre: true }).replace(/^\n/, "");
    return `<pre><code${languageOf(element)}>${code}</code></pre>`;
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

function languageOf(element: Element): string {
  const classes = [element, ...element.children].map((node) =>
    typeof node === "string" ? "" : node.attributes.class,
  );
  const language = /(?:^| )(language-[\w+#.-]{1,30})(?: |$)/.exec(classes.join(" "))?.[1];
  return language ? ` class="${language}"` : "";
}

function listItem(node: Node, context: Context): string {
  const content = blocks([node], context).replace(/^<p>((?:(?!<\/p>).)*)<\/p>$/s, "$1");
  return content && `<li>${content}</li>`;
}

function inlines(nodes: Node[], context: Context): string {
  let done = "";
  for (const node of nodes) {
    const startsLine = typeof node !== "string" && !context.inPre && isBlock(node);
    if (startsLine && done && !done.endsWith("\n")) done += "\n";
    done += inline(node, context);
  }
  return done;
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

/** A tooltip follows in brackets, unless it only repeats the text or the address. */
function withTitle(content: string, { attributes }: Element): string {
  const title = escapeHtml(attributes.title?.trim() ?? "");
  return content.includes(title) ? content : `${content} (${title})`;
}

/** A comment has no tables, so a row is a line with a dot between its cells. */
function row(cells: Node[], context: Context): string {
  return cells
    .filter((cell) => typeof cell !== "string" || cell.trim())
    .map((cell) => inline(cell, context).trim())
    .join(" · ")
    .replace(/ · $/, "");
}

/** What a page would load from elsewhere becomes a link to it. */
function media({ attributes, children }: Element, context: Context): string {
  const { alt, title, src = attributes.data ?? "" } = attributes;
  const isEmbedded = /^\s*(data|blob):/i.test(src);
  if (isEmbedded) context.onLoss?.("an embedded picture");
  const words = [...new Set([alt, title])].filter(Boolean).join(" ");
  const linked = isEmbedded ? escapeHtml(words) : link(src, [words || src], context);
  const fallback = inlines(children, context).trim();
  return fallback ? `${linked} ${fallback} ` : linked;
}

function link(target: string, children: Node[], context: Context): string {
  // Browsers ignore tabs and line breaks in an address.
  const cleaned = printable(target)
    .replace(/[\t\n]/g, "")
    .trim();
  const address = context.inLink ? undefined : addressOf(cleaned, context.base);
  if (!address) return inlines(children, context);
  if (!isKeptLink(address)) {
    const content = inlines(children, context);
    if (!/^(javascript|vbscript|data):/.test(address)) {
      return content.includes(escapeHtml(target)) ? content : `${content} (${escapeHtml(target)})`;
    }
    context.onLoss?.("a link that could run a script");
    return content;
  }
  const content = inlines(children, { ...context, inLink: true }) || escapeHtml(address);
  return `<a href="${escapeHtml(address)}" rel="${LINK_REL}">${content}</a>`;
}

function addressOf(target: string, base: string | undefined): string | undefined {
  if (!target || target.startsWith("#")) return target;
  const whole = URL.parse(target.replace(/^(?=www\.)/i, "https://"), base)?.href;
  if (whole) return whole;
  if (target.startsWith("//")) return URL.parse(`https:${target}`)?.href;
  if (/^[a-z][\w+.-]*:/i.test(target)) return undefined;
  // With a dot in front, no browser can take it for an address with a scheme.
  return isKeptLink(target) ? target : `./${target}`;
}
