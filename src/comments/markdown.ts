import MarkdownIt from "markdown-it";
import { isSafeHtml, isSafeLink, LINK_REL, plainParagraphs } from "./safe-html.ts";

const parser = new MarkdownIt({ breaks: true, linkify: true, maxNesting: 50 });
// What is switched off stays on the page as it was typed.
parser.disable(["image", "heading", "lheading", "hr", "table", "reference", "entity"]);
parser.validateLink = isSafeLink;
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
parser.core.ruler.push("plain_language_names", (state) => {
  for (const token of state.tokens) {
    if (token.type === "fence") token.info = /^\s*([\w+#.-]{0,30})/.exec(token.info)?.[1] ?? "";
  }
});

/** Safe HTML. Text that is nested too deeply to be meant as Markdown is shown as typed. */
export function renderMarkdown(markdown: string): string {
  const rendered = parser.render(markdown).trim();
  return isSafeHtml(rendered) ? rendered : plainParagraphs(markdown);
}
