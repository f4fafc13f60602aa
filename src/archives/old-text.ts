import { sanitise } from "../comments/html/sanitise.ts";
import { withEmoticonsNamed } from "./emoticons.ts";
import MarkdownIt, { type StateCore, type StateInline } from "markdown-it";
import { cleanText } from "../base/text.ts";
import { mathsAsTyped } from "../comments/markdown/maths-rules.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import { withEmoji } from "./emoticons.ts";
import type { Body } from "./old-comment.ts";

/** `page` is the old page's address, for relative links. */
export function fromHtml(source: string, page?: string): Body {
  const losses: string[] = [];
  const comment = sanitise(withEmoticonsNamed(cleanText(source)), {
    base: page && URL.canParse(page) ? page : undefined,
    onLoss: (what) => losses.push(what),
  });
  return losses.length > 0 ? { comment, losses } : { comment };
}

const CODE = /^ *(```|~~~)[^]*?^ *\1|`[^`\n]*`/gm;
/** What Postbag's Markdown shows as typed. */
const FULL_ONLY = new RegExp(
  [
    /&#?\w+;|!\[/, // entities and images
    /\]\((?!https?:\/\/[^\s)]*\))/, // links within the site, or with a title
    /\[[^[\]\n]+\]:/, // definitions of links and notes
    /^[ >]*#{1,6} /, // headings
    /^[ >]*[-=_*|:][-=_*|: \t]*$/, // underlines, rules and the line under a table's head
  ]
    .map(({ source }) => source)
    .join("|"),
  "m",
);
/** Tags that are in use, unlike those of someone who writes “wrap it in a <div>”. */
const MARKUP =
  /<!--[^]*?-->|<\/[a-z][a-z\d]*>|<(a|img) [^>]*=|^<p>|\S<br ?\/?>|<br ?\/?>(\n|[^\s.,])/i;
const WORDY_FENCE = /^[ \t>*+\d.)-]*(```+(?!`)|~~~+(?!~))(?! *[\w+#.-]{0,30} *$)/m;
const LANGUAGE = /^[\w+#.-]{0,30}$/;

/** Markdown as site generators read it. It is kept for editing only where Postbag reads it alike. */
export const fromMarkdown = readerOf({ html: true });

export function fromMarkdownWithEmoji(source: string, page?: string): Body {
  return fromMarkdown(withEmoji(source), page);
}

/** Markdown in which HTML was shown as typed, as it is in Postbag. */
export const fromPlainMarkdown = readerOf({ html: false });

function readerOf({ html }: { html: boolean }): (source: string, page?: string) => Body {
  const parser = new MarkdownIt({ html, breaks: true, linkify: true, maxNesting: 50 });
  if (!html) parser.disable("entity");
  // The sanitiser judges addresses, and reports those that it refuses.
  parser.validateLink = () => true;
  parser.inline.ruler.before("link", "note", markNote);
  parser.use(mathsAsTyped);
  parser.core.ruler.after("block", "spare_words", keepSpareWords);
  const needsFull = (text: string): boolean => FULL_ONLY.test(text) || (html && MARKUP.test(text));

  return (source, page) => {
    const markdown = cleanText(source);
    const isFull =
      WORDY_FENCE.test(markdown) || (needsFull(markdown) && needsFull(markdown.replace(CODE, "")));
    if (!isFull) return { comment: renderMarkdown(markdown), markdown };
    const notes = new Set<string>();
    const prepared = showDefinitions(html ? escapeLoneTags(markdown) : markdown, notes);
    return fromHtml(parser.render(prepared, { notes }), page);
  };
}

const FIRST_TAG = new RegExp(`${CODE.source}|^ {0,3}<(?!(?:p|br|hr|li|t[rdh])>)(\\w+)>`, "gmi");

/** After a tag at the start of a line the parser reads no Markdown, even if it is never closed. */
function escapeLoneTags(markdown: string): string {
  const closed = new Set(markdown.toLowerCase().match(/(?<=<\/)\w+/g));
  return markdown.replace(FIRST_TAG, (all, _fence, name: string | undefined) =>
    name === undefined || closed.has(name.toLowerCase()) ? all : all.replace("<", "&lt;"),
  );
}

const DEFINITION = new RegExp(`${CODE.source}|^([ >*+-]*)\\[([^[\\]\\n]+)\\]: ?`, "gm");

/** The parser would hide a footnote, and any line that looks like a link's definition. */
function showDefinitions(markdown: string, notes: Set<string>): string {
  const used = new Set(markdown.toLowerCase().match(/\[[^[\]\n]+\](?!:)|(?<=\S)\[[^[\]\n]+\]/g));
  return markdown.replace(DEFINITION, (all, _fence, start: string, label: string | undefined) => {
    if (label === undefined || /^ {4}/.test(start)) return all;
    if (label.startsWith("^")) {
      notes.add(label);
      return `${start}[${label}] `;
    }
    return used.delete(`[${label.toLowerCase()}]`) ? all : `${start}\\[${label}]: `;
  });
}

/** A note stays where it was written, and both it and its mention get its label, raised. */
function markNote(state: StateInline, silent: boolean): boolean {
  const { src, pos, env } = state;
  if (!src.startsWith("[^", pos)) return false;
  const label = src.slice(pos + 1, src.indexOf("]", pos));
  if (!(env.notes instanceof Set && env.notes.has(label))) return false;
  if (!silent) {
    const text = state.md.utils.escapeHtml(label.slice(1));
    state.push("html_inline", "", 0).content = `<sup>${text}</sup>`;
  }
  state.pos += label.length + 2;
  return true;
}

/** The parser would drop words on a fence's first line, and cells beyond a table's last column. */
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
