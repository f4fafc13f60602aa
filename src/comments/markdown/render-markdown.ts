import MarkdownIt from "markdown-it";
import cjkFriendly from "markdown-it-cjk-friendly";
import { textOf } from "../../base/json.ts";
import { isSafeHtml, isSafeLink, LINK_REL, plainParagraphs } from "../html/safe-html.ts";
import { blocksAsMeant } from "./block-rules.ts";
import { inlineAsMeant } from "./inline-rules.ts";
import { mathsAsTyped } from "./maths-rules.ts";

const parser = new MarkdownIt({ breaks: true, linkify: true, maxNesting: 50 });
// What is switched off stays on the page as it was typed.
parser.disable(["image", "heading", "lheading", "hr", "table", "reference", "entity"]);
parser.use(cjkFriendly).use(blocksAsMeant).use(inlineAsMeant).use(mathsAsTyped);

/** As in `npm install name@1.2.3`. */
const NAME_AND_VERSION = /^mailto:[^@]*@(v?\d+\.[\dx]|\d+x\.)/i;
parser.validateLink = (address) => isSafeLink(address) && !NAME_AND_VERSION.test(address);
parser.normalizeLinkText = (address) => address;
// Without a scheme only www. makes a link: "notes.md" and "main.py" are valid domains too.
parser.linkify.add("www.", {
  validate: (text, position, linkify) =>
    Math.max(0, linkify.testSchemaAt(`//${text.slice(position, position + 2000)}`, "http:", 0) - 2),
  normalize: (match) => {
    match.url = `https://${match.url}`;
  },
});

parser.renderer.rules.link_open = (tokens, index) => {
  const address = parser.utils.escapeHtml(String(tokens[index]?.attrGet("href")));
  return `<a href="${address}" rel="${LINK_REL}">`;
};
/** A link's title has no place in safe HTML, and a link with no text would not be seen. */
parser.core.ruler.push("whole_links", ({ tokens, Token }) => {
  const text = (content: string): InstanceType<typeof Token> =>
    Object.assign(new Token("text", "", 0), { content });
  for (const block of tokens) {
    let title = "";
    block.children &&= block.children.flatMap((token, index, all) => {
      if (token.type === "link_close" && title) return [token, text(` (${title})`)];
      if (token.type !== "link_open") return token;
      title = textOf(token.attrGet("title"));
      return all[index + 1]?.type === "link_close"
        ? [token, text(textOf(token.attrGet("href")))]
        : token;
    });
  }
});

/** Safe HTML. Text that is nested too deeply to be meant as Markdown is shown as typed. */
export function renderMarkdown(markdown: string): string {
  const rendered = parser.render(markdown).trim();
  return isSafeHtml(rendered) ? rendered : plainParagraphs(markdown);
}
