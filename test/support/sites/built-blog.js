import { Folder } from "../folders.js";

export const PROSE =
  "<p>A sample post, with enough words in it to outweigh the rest of its page.</p>";

/** A page of a theme that knows nothing of Postbag. */
export const themed = (title, main, head = "") =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title} | Sample blog</title>${head}</head>
<body><nav><a href="/">Home</a> <a href="/tags/all/">all</a></nav><main class="wide">${main}</main><div class="end">Made by hand</div></body></html>`;

export const postPage = (title, head = "", text = PROSE.repeat(5)) =>
  themed(
    title,
    `<article class="entry"><h1>${title}</h1><div class="by">By a sample</div><div class="words">${text}</div><div class="share">Share</div></article>`,
    head,
  );

export const listPage = (title) => themed(title, `<div class="teaser">${PROSE}</div>`.repeat(3));

export const published = (date) => `<meta property="article:published_time" content="${date}">`;

export const feed = (...links) =>
  `<rss><channel>${links.map((link) => `<item><link>${link}</link><pubDate>Sat, 31 Jan 2026 10:00:00 GMT</pubDate></item>`).join("")}</channel></rss>`;

/** A built site in `out`, with these pages by their address, and the options that init writes. */
export class BuiltBlog extends Folder {
  constructor(pages, options = {}, files = {}) {
    const built = Object.entries({ "/": listPage("Home"), ...pages }).map(([address, text]) => [
      `out${address.replace(/\/$/, "/index.html")}`,
      text,
    ]);
    const config = { posts: "auto", file: "_comments/{path}.json", ...options };
    super({ ...Object.fromEntries(built), "postbag.config.json": config, ...files });
  }

  bake() {
    return this.postbag(["bake", "out"]);
  }

  /** Bakes, and gives the post list's posts. */
  async posts() {
    await this.bake();
    return this.json("out/postbag/posts.json").posts;
  }

  async keys() {
    return Object.keys(await this.posts());
  }
}
