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
  // Returns the link's length after "www.", or 0. That text is measured as if it followed "http://".
  validate: (text, position, linkify) => {
    const rest = text.slice(position, position + 2000);
    return Math.max(0, linkify.testSchemaAt(`//${rest}`, "http:", 0) - "//".length);
  },
  normalize: (match) => {
    match.url = `https://${match.url}`;
  },
});

parser.renderer.rules.link_open = (tokens, index) => {
  const url = parser.utils.escapeHtml(String(tokens[index]?.attrGet("href")));
  return `<a href="${url}" rel="${LINK_REL}">`;
};
// Shows a link's title in brackets after it, since safe HTML has no `title`. An empty link gets its URL as text.
parser.core.ruler.push("whole_links", ({ tokens, Token }) => {
  const textToken = (content: string): InstanceType<typeof Token> =>
    Object.assign(new Token("text", "", 0), { content });
  for (const block of tokens) {
    let linkTitle = "";
    block.children &&= block.children.flatMap((token, index, siblings) => {
      if (token.type === "link_close" && linkTitle) return [token, textToken(` (${linkTitle})`)];
      if (token.type !== "link_open") return token;
      linkTitle = textOf(token.attrGet("title"));
      const isEmptyLink = siblings[index + 1]?.type === "link_close";
      return isEmptyLink ? [token, textToken(textOf(token.attrGet("href")))] : token;
    });
  }
});

/** Renders a comment as safe HTML. Text that is nested too deeply to be meant as Markdown is shown as typed. */
export function renderMarkdown(markdown: string): string {
  const rendered = parser.render(markdown).trim();
  return isSafeHtml(rendered) ? rendered : plainParagraphs(markdown);
}
