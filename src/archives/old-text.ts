import MarkdownIt, { type StateCore, type StateInline } from "markdown-it";
import { cleanText } from "../base/text.ts";
import { sanitise } from "../comments/html/sanitise.ts";
import { mathsAsTyped } from "../comments/markdown/maths-rules.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import { withEmoji, withEmoticonsNamed } from "./emoticons.ts";
import type { Body } from "./old-comment.ts";

/* Converts the text of a comment that is imported from another system, be it HTML or Markdown, to safe HTML. */

/** Sanitises HTML, and lists what was lost. `page` is the old page's URL, for relative links. */
export function fromHtml(source: string, page?: string): Body {
  const losses: string[] = [];
  const html = withEmoticonsNamed(cleanText(source));
  const base = page && URL.canParse(page) ? page : undefined;
  const comment = sanitise(html, { base, onLoss: (what) => losses.push(what) });
  return losses.length > 0 ? { comment, losses } : { comment };
}

/** A fenced block or inline code. Patterns below start with it, so as to match code whole and leave it alone. */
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
  parser.core.ruler.after("block", "fence_words", keepFenceWords);
  parser.core.ruler.after("block", "spare_cells", keepSpareCells);
  const needsFull = (text: string): boolean => FULL_ONLY.test(text) || (html && MARKUP.test(text));

  return (source, page) => {
    const markdown = cleanText(source);
    // Postbag's own renderer is used unless the text needs full Markdown somewhere outside code.
    const needsFullOutsideCode = needsFull(markdown) && needsFull(markdown.replace(CODE, ""));
    if (!needsFullOutsideCode && !WORDY_FENCE.test(markdown))
      return { comment: renderMarkdown(markdown), markdown };
    const footnotes = new Set<string>();
    const prepared = showDefinitions(html ? escapeLoneTags(markdown) : markdown, footnotes);
    return fromHtml(parser.render(prepared, { footnotes }), page);
  };
}

const LEADING_TAG = new RegExp(`${CODE.source}|^ {0,3}<(?!(?:p|br|hr|li|t[rdh])>)(\\w+)>`, "gmi");

/** Escapes a tag that starts a line and is never closed, since the parser would read no Markdown after it. */
function escapeLoneTags(markdown: string): string {
  const closedTags = new Set(markdown.toLowerCase().match(/(?<=<\/)\w+/g));
  return markdown.replace(LEADING_TAG, (match, _fence, tag: string | undefined) =>
    tag === undefined || closedTags.has(tag.toLowerCase()) ? match : match.replace("<", "&lt;"),
  );
}

const DEFINITION = new RegExp(`${CODE.source}|^([ >*+-]*)\\[([^[\\]\\n]+)\\]: ?`, "gm");
const REFERENCE = /\[[^[\]\n]+\](?!:)|(?<=\S)\[[^[\]\n]+\]/g;

/** Rewrites `[^note]:` and unused `[label]:` lines, which the parser would hide. Adds notes to `footnotes`. */
function showDefinitions(markdown: string, footnotes: Set<string>): string {
  const references = new Set(markdown.toLowerCase().match(REFERENCE));
  return markdown.replace(DEFINITION, (match, _fence, prefix: string, label?: string) => {
    const isCode = label === undefined || /^ {4}/.test(prefix);
    if (isCode) return match;
    if (label.startsWith("^")) {
      footnotes.add(label);
      return `${prefix}[${label}] `;
    }
    // Only a label's first definition is used, so the reference is deleted once it has been matched.
    return references.delete(`[${label.toLowerCase()}]`) ? match : `${prefix}\\[${label}]: `;
  });
}

/** Renders `[^label]` as a superscript, in the text and on the footnote, which stays where it was written. */
function markFootnote(state: StateInline, silent: boolean): boolean {
  const { src, pos, env } = state;
  if (!src.startsWith("[^", pos)) return false;
  const label = src.slice(pos + 1, src.indexOf("]", pos));
  if (!(env.footnotes instanceof Set && env.footnotes.has(label))) return false;
  const text = state.md.utils.escapeHtml(label.slice(1));
  if (!silent) state.push("html_inline", "", 0).content = `<sup>${text}</sup>`;
  state.pos += label.length + 2;
  return true;
}

/** Moves the words on a fence's first line into its code, unless they name a language. They would be dropped. */
function keepFenceWords({ tokens }: StateCore): void {
  for (const token of tokens) {
    if (token.type !== "fence" || LANGUAGE.test(token.info.trim())) continue;
    token.content = `${token.info.trim()}\n${token.content}`;
    token.info = "";
  }
}

/** Appends the cells beyond a table's last column, which the parser would drop, to the last cell of their row. */
function keepSpareCells({ src, tokens }: StateCore): void {
  const lines = src.split("\n");
  let spareCells: string[] = [];
  tokens.forEach(({ type, map: lineRange }, index) => {
    // A row starts with all the cells of its source line, and each cell that the parser has kept is taken off.
    if (type === "tr_open") spareCells = cellsIn(lines[lineRange?.[0] ?? -1] ?? "");
    if (type === "td_open") spareCells.shift();
    if (type !== "tr_close" || spareCells.length === 0) return;
    const [lastCell, cellEnd] = tokens.slice(index - 2, index);
    if (lastCell && cellEnd?.type === "td_close") lastCell.content += ` |${spareCells.join("|")}`;
  });
}

const cellsIn = (row: string): string[] => row.replace(/^[\s>]*\|?|\|\s*$/g, "").split(/(?<!\\)\|/);
