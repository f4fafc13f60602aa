import MarkdownIt from "markdown-it";
import cjkFriendly from "markdown-it-cjk-friendly";
import { textOf } from "../../base/json.ts";
import { isSafeHtml, isSafeLink, LINK_REL, plainParagraphs } from "../html/safe-html.ts";
import { blocksAsMeant } from "./block-rules.ts";
import { inlineAsMeant } from "./inline-rules.ts";
import { mathsAsTyped } from "./maths-rules.ts";

const parser = new MarkdownIt({ breaks: true, linkify: true, maxNesting: 50 });
// The syntax of these rules is shown as it was typed.
parser.disable(["image", "heading", "lheading", "hr", "table", "reference", "entity"]);
parser.use(cjkFriendly).use(blocksAsMeant).use(inlineAsMeant).use(mathsAsTyped);

/** A package and its version, as in `npm install name@1.2.3`, which would be linked as an email address. */
const NAME_AND_VERSION = /^mailto:[^@]*@(v?\d+\.[\dx]|\d+x\.)/i;
parser.validateLink = (url) => isSafeLink(url) && !NAME_AND_VERSION.test(url);
parser.normalizeLinkText = (url) => url;
// Without a scheme only www. makes a link: "notes.md" and "main.py" are valid domains too.
parser.linkify.add("www.", {
  // Returns the link's length after "www.": what would match after "http:", less the two slashes.
  validate: (text, position, linkify) =>
    Math.max(0, linkify.testSchemaAt(`//${text.slice(position, position + 2000)}`, "http:", 0) - 2),
  normalize: (match) => {
    match.url = `https://${match.url}`;
  },
});

parser.renderer.rules.link_open = (tokens, index) => {
  const url = parser.utils.escapeHtml(String(tokens[index]?.attrGet("href")));
  return `<a href="${url}" rel="${LINK_REL}">`;
};
/** Moves a link's title, which safe HTML cannot have, into brackets, and shows an empty link's URL. */
parser.core.ruler.push("whole_links", ({ tokens, Token }) => {
  const text = (content: string): InstanceType<typeof Token> =>
    Object.assign(new Token("text", "", 0), { content });
  for (const block of tokens) {
    let title = "";
    block.children &&= block.children.flatMap((token, index, all) => {
      if (token.type === "link_close" && title) return [token, text(` (${title})`)];
      if (token.type !== "link_open") return token;
      title = textOf(token.attrGet("title"));
      const isEmpty = all[index + 1]?.type === "link_close";
      return isEmpty ? [token, text(textOf(token.attrGet("href")))] : token;
    });
  }
});

/** Renders a comment as safe HTML. Text that is nested too deeply to be meant as Markdown is shown as typed. */
export function renderMarkdown(markdown: string): string {
  const rendered = parser.render(markdown).trim();
  return isSafeHtml(rendered) ? rendered : plainParagraphs(markdown);
}
