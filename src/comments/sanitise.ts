import escapeHtml from "escape-html";
import { BLOCK_TAGS, INLINE_TAGS, isSafeHtml, isSafeLink, LINK_REL } from "./safe-html.ts";
import { type Element, type Node, parseLooseHtml } from "./tag-soup.ts";

/**
 * Makes safe HTML of what older systems stored: any markup, with blank lines for paragraphs.
 * Nothing is passed through. The result is written anew from allowed tags and escaped text.
 * Relative links are kept only when the page's address is given as `base`.
 */
export function sanitise(source: string, base?: string): string {
  return isSafeHtml(source) ? source : blocks(parseLooseHtml(source), { base });
}

interface Place {
  base: string | undefined;
  inLink?: boolean;
  inPre?: boolean;
}

function blocks(nodes: Node[], place: Place): string {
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
      done.push(block(node, place));
    } else {
      run += inline(node, place);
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
  return BLOCK_TAGS.has(name) || name === "li" || name === "heading" || isProgram;
}

function isLines(node: Node): boolean {
  return typeof node === "string" && node.trim().includes("\n");
}

function block(element: Element, place: Place): string {
  const { name, children } = element;
  if (name === "pre" || name === "code") {
    const code = inlines(children, { ...place, inPre: true }).replace(/^\n/, "");
    return `<pre><code>${code}</code></pre>`;
  }
  if (name === "heading") return blocks([{ ...element, name: "strong" }], place);
  if (name === "blockquote") return `<blockquote>${blocks(children, place)}</blockquote>`;
  if (name === "ul" || name === "ol") {
    const start = element.attributes.start ?? "";
    const attribute = name === "ol" && /^\d{1,9}$/.test(start) ? ` start="${start}"` : "";
    return `<${name}${attribute}>${children.map((item) => listItem(item, place)).join("")}</${name}>`;
  }
  return blocks(children, place);
}

function listItem(node: Node, place: Place): string {
  const content = blocks([node], place).replace(/^<p>((?:(?!<\/p>).)*)<\/p>$/s, "$1");
  return content && `<li>${content}</li>`;
}

function inlines(nodes: Node[], place: Place): string {
  return nodes.map((node) => inline(node, place)).join("");
}

function inline(node: Node, place: Place): string {
  if (typeof node === "string") return escapeHtml(node);
  const { name, attributes, children } = node;
  if (name === "br") return "\n";
  if (name === "img") return link(attributes.src, [attributes.alt || attributes.src || ""], place);
  if (name === "a") return link(attributes.href, children, place);
  const content = inlines(children, place);
  if (!INLINE_TAGS.has(name)) return `${content}\n`;
  return name === "code" && place.inPre ? content : `<${name}>${content}</${name}>`;
}

function link(target: string | undefined, children: Node[], place: Place): string {
  const address = target && !place.inLink && URL.parse(target, place.base)?.href;
  if (!address || !isSafeLink(address)) return inlines(children, place);
  const content = inlines(children, { ...place, inLink: true });
  return `<a href="${escapeHtml(address)}" rel="${LINK_REL}">${content}</a>`;
}
