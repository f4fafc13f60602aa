import MarkdownIt, { type StateCore, type StateInline } from "markdown-it";
import { cleanText } from "../base/text.ts";
import { sanitise } from "../comments/html/sanitise.ts";
import { mathsAsTyped } from "../comments/markdown/maths-rules.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import { withEmoji, withEmoticonsNamed } from "./emoticons.ts";
import type { Body } from "./old-comment.ts";

/** Turns an imported comment's HTML into safe HTML. `page` is the old page's URL, for relative links. */
export function fromHtml(source: string, page?: string): Body {
  const losses: string[] = [];
  const comment = sanitise(withEmoticonsNamed(cleanText(source)), {
    base: page && URL.canParse(page) ? page : undefined,
    onLoss: (what) => losses.push(what),
  });
  return losses.length > 0 ? { comment, losses } : { comment };
}

const CODE = /^ *(```|~~~)[^]*?^ *\1|`[^`\n]*`/gm;
/** Syntax that full Markdown renders, and that Postbag's smaller Markdown would show as typed. */
const FULL_ONLY_PATTERNS = [
  /&#?\w+;|!\[/, // entities and images
  /\]\((?!https?:\/\/[^\s)]*\))/, // links within the site, or with a title
  /\[[^[\]\n]+\]:/, // definitions of links and footnotes
  /^[ >]*#{1,6} /, // headings
  /^[ >]*[-=_*|:][-=_*|: \t]*$/, // underlines, rules and the line under a table's head
];
const FULL_ONLY = new RegExp(FULL_ONLY_PATTERNS.map(({ source }) => source).join("|"), "m");
/** HTML that is meant as markup, unlike the tag in “wrap it in a <div>”. */
const MARKUP =
  /<!--[^]*?-->|<\/[a-z][a-z\d]*>|<(a|img) [^>]*=|^<p>|\S<br ?\/?>|<br ?\/?>(\n|[^\s.,])/i;
/** A code fence that is followed on its line by more than a language's name. */
const WORDY_FENCE = /^[ \t>*+\d.)-]*(```+(?!`)|~~~+(?!~))(?! *[\w+#.-]{0,30} *$)/m;
const LANGUAGE = /^[\w+#.-]{0,30}$/;

/** Renders Markdown as site generators do. Keeps the source for editing if Postbag renders it the same. */
export const fromMarkdown = markdownReader({ html: true });

export function fromMarkdownWithEmoji(source: string, page?: string): Body {
  return fromMarkdown(withEmoji(source), page);
}

/** Renders the Markdown of a system that showed HTML as typed, as Postbag does. */
export const fromPlainMarkdown = markdownReader({ html: false });

function markdownReader({ html }: { html: boolean }): (source: string, page?: string) => Body {
  const parser = new MarkdownIt({ html, breaks: true, linkify: true, maxNesting: 50 });
  if (!html) parser.disable("entity");
  // The sanitiser checks URLs later, and reports those that it refuses.
  parser.validateLink = () => true;
  parser.inline.ruler.before("link", "note", markFootnote);
  parser.use(mathsAsTyped);
  parser.core.ruler.after("block", "spare_words", keepSpareWords);
  const needsFull = (text: string): boolean => FULL_ONLY.test(text) || (html && MARKUP.test(text));

  return (source, page) => {
    const markdown = cleanText(source);
    // Postbag's own renderer is used unless the text needs full Markdown somewhere outside code.
    const isFull =
      WORDY_FENCE.test(markdown) || (needsFull(markdown) && needsFull(markdown.replace(CODE, "")));
    if (!isFull) return { comment: renderMarkdown(markdown), markdown };
    const footnotes = new Set<string>();
    const prepared = showDefinitions(html ? escapeLoneTags(markdown) : markdown, footnotes);
    return fromHtml(parser.render(prepared, { footnotes }), page);
  };
}

const LEADING_TAG = new RegExp(`${CODE.source}|^ {0,3}<(?!(?:p|br|hr|li|t[rdh])>)(\\w+)>`, "gmi");

/** Escapes a tag that starts a line and is never closed, since the parser would read no Markdown after it. */
function escapeLoneTags(markdown: string): string {
  const closed = new Set(markdown.toLowerCase().match(/(?<=<\/)\w+/g));
  return markdown.replace(LEADING_TAG, (all, _fence, name: string | undefined) =>
    name === undefined || closed.has(name.toLowerCase()) ? all : all.replace("<", "&lt;"),
  );
}

const DEFINITION = new RegExp(`${CODE.source}|^([ >*+-]*)\\[([^[\\]\\n]+)\\]: ?`, "gm");

/** Keeps footnotes and unused `[label]:` lines visible, which the parser would hide. Collects the footnotes. */
function showDefinitions(markdown: string, footnotes: Set<string>): string {
  const used = new Set(markdown.toLowerCase().match(/\[[^[\]\n]+\](?!:)|(?<=\S)\[[^[\]\n]+\]/g));
  return markdown.replace(DEFINITION, (all, _fence, start: string, label: string | undefined) => {
    if (label === undefined || /^ {4}/.test(start)) return all;
    if (label.startsWith("^")) {
      footnotes.add(label);
      return `${start}[${label}] `;
    }
    return used.delete(`[${label.toLowerCase()}]`) ? all : `${start}\\[${label}]: `;
  });
}

/** Renders `[^label]` as a superscript, in the text and on the footnote, which stays where it was written. */
function markFootnote(state: StateInline, silent: boolean): boolean {
  const { src, pos, env } = state;
  if (!src.startsWith("[^", pos)) return false;
  const label = src.slice(pos + 1, src.indexOf("]", pos));
  if (!(env.footnotes instanceof Set && env.footnotes.has(label))) return false;
  if (!silent) {
    const text = state.md.utils.escapeHtml(label.slice(1));
    state.push("html_inline", "", 0).content = `<sup>${text}</sup>`;
  }
  state.pos += label.length + 2;
  return true;
}

/** Keeps what the parser would drop: words on a fence's first line, and cells beyond a table's last column. */
function keepSpareWords({ src, tokens }: StateCore): void {
  const lines = src.split("\n");
  let cells: string[] = [];
  tokens.forEach((token, index) => {
    if (token.type === "fence" && !LANGUAGE.test(token.info.trim())) {
      token.content = `${token.info.trim()}\n${token.content}`;
      token.info = "";
    }
    if (token.type === "tr_open") {
      const line = lines[token.map?.[0] ?? -1] ?? "";
      cells = line.replace(/^[\s>]*\|?|\|\s*$/g, "").split(/(?<!\\)\|/);
    }
    if (token.type === "td_open") cells.shift();
    const lastCell = token.type === "tr_close" && tokens[index - 1]?.type === "td_close";
    const content = lastCell && cells.length > 0 && tokens[index - 2];
    if (content) content.content += ` |${cells.join("|")}`;
  });
}
