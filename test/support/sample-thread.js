import { renderMarkdown } from "../../src/comments/markdown/render-markdown.ts";

export const entry = (id, markdown, more) => ({
  id,
  date: "2026-02-01T10:00:00.000Z",
  name: "Sample reader",
  comment: renderMarkdown(markdown),
  markdown,
  ...more,
});

/** Has all that a comment can: what a theme could break. */
export const RICH_THREAD = {
  comments: [
    entry(
      "prose",
      "A sample with [a link](https://example.org/), **bold** and `code`.\n\n> A quote\n\n- One\n- Two\n\n3. Three\n4. Four",
      { url: "https://example.org/" },
    ),
    entry("answer", "A sample reply.", {
      parent: "prose",
      name: "Sample author",
      isAuthorReply: true,
    }),
    entry("code", `A long line:\n\n\`\`\`js\nconst line = "${"x".repeat(230)}";\n\`\`\``, {
      parent: "answer",
    }),
  ],
};
