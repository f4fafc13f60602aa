import MarkdownIt from "markdown-it";
import { cleanText } from "../base/text.ts";
import { renderMarkdown } from "../comments/markdown.ts";
import { sanitise } from "../comments/sanitise.ts";
import type { Body } from "./old-comment.ts";

/** `page` is the old page's address, for relative links. */
export function fromHtml(source: string, page?: string): Body {
  return { comment: sanitise(cleanText(source), page && URL.canParse(page) ? page : undefined) };
}

/** Markdown in which HTML was shown as typed, as it is in Postbag. */
export function fromPlainMarkdown(source: string): Body {
  const markdown = cleanText(source);
  return { comment: renderMarkdown(markdown), markdown };
}

const fullMarkdown = new MarkdownIt({ html: true, breaks: true, linkify: true, maxNesting: 50 });
const CODE = /^ *(```|~~~)[^]*?^ *\1|`[^`\n]*`/gm;
/** Entities, images, link definitions and headings, which Postbag's Markdown shows as typed. */
const FULL_ONLY = /&#?\w+;|!\[|^ *\[[^\]\n]+\]:|^#{1,6} /m;
/** Tags that are in use, unlike those of someone who writes “wrap it in a <div>”. */
const MARKUP = /<\/[a-z][a-z\d]*>|<(a|img) [^>]*=|^<p>|\S<br ?\/?>|<br ?\/?>(\n|[^\s.,])/i;

const needsFull = (text: string): boolean => FULL_ONLY.test(text) || MARKUP.test(text);

/** Markdown as site generators read it. It is kept for editing only where Postbag reads it alike. */
export function fromMarkdown(source: string, page?: string): Body {
  const isFull = needsFull(source) && needsFull(source.replace(CODE, ""));
  return isFull
    ? fromHtml(fullMarkdown.render(cleanText(source)), page)
    : fromPlainMarkdown(source);
}
