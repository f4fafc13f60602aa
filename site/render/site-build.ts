import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { type Comment, commentsOf, countComments } from "../../netlify/lib/comments/comment.ts";
import { html, type Html } from "../../netlify/lib/comments/html.ts";
import {
  DEFAULT_FILE,
  isInsideRepository,
  type Post,
  POST_LIST,
  threadFile,
} from "../../netlify/lib/comments/posts.ts";
import { Problem } from "../../netlify/lib/comments/problem.ts";
import { parseThread } from "../../netlify/lib/comments/thread.ts";
import { readSiteSettings, type SiteSettings } from "../../netlify/lib/moderation/settings.ts";
import { readIfThere } from "../../netlify/lib/services/files.ts";
import { repositoryRoot } from "../../netlify/lib/services/git.ts";
import { renderForm } from "./form.ts";
import { Look } from "./look.ts";
import { isLocale, type Options } from "./options.ts";
import { renderThanks, THANKS } from "./thanks.ts";
import { renderThread } from "./thread.ts";

export interface SitePost extends Post {
  /** The page's own language, if it names one. */
  locale?: string;
}

/** The one renderer. It learns of posts as their pages ask for comments, and lists them at the end. */
export class SiteBuild {
  readonly #root = repositoryRoot(".");
  readonly #settings: SiteSettings = readSiteSettings(process.env);
  readonly #posts = new Map<string, SitePost>();
  readonly #threads = new Map<string, Comment[]>();
  readonly #looks = new Map<string | undefined, Look>();

  constructor(readonly options: Options) {}

  /** The key of the post whose source, without its extension, is at this path. */
  pathOf(source: string): string {
    const path = relative(this.#root, resolve(source)).replaceAll(sep, "/");
    if (isInsideRepository(path)) return path;
    throw new Problem(
      `The post “${source}” is not inside the repository, so it cannot have a thread.`,
    );
  }

  section(post: SitePost): Html {
    this.#posts.set(post.path, post);
    const look = this.#look(post.locale);
    const { stylesheet, thanks = THANKS } = this.options;
    return html`<section id="comments" class="postbag">
      ${stylesheet && html`<link rel="stylesheet" href="/postbag/postbag.css" />`}
      ${renderThread(this.#thread(post.path), look, false)}
      ${renderForm(post.path, thanks, look.labels, this.#settings)}
    </section>`;
  }

  count(path: string): number {
    return countComments(this.#thread(path));
  }

  /** For the next build in watch mode, which may render only some of the posts again. */
  reset({ keepPosts }: { keepPosts: boolean }): void {
    this.#threads.clear();
    if (!keepPosts) this.#posts.clear();
  }

  /** Writes everything under /postbag/. */
  finish(output: string): void {
    const write = (path: string, content: string | Buffer): void => {
      mkdirSync(dirname(join(output, path)), { recursive: true });
      writeFileSync(join(output, path), content);
    };
    const sorted = [...this.#posts.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
    const posts = Object.fromEntries(
      sorted.map(({ path, title, url, date }) => [path, { title, url, date }]),
    );
    write(POST_LIST, JSON.stringify({ file: this.#pattern, posts }));
    write(
      "/postbag/postbag.css",
      readFileSync(createRequire(import.meta.url).resolve("#stylesheet")),
    );
    if (!this.options.thanks)
      write(`${THANKS}index.html`, renderThanks(this.#look(sorted[0]?.locale)));
  }

  get #pattern(): string | undefined {
    return this.#settings.file ?? this.options.file;
  }

  /** From the file, not from Eleventy's data cascade, where front matter or a neighbour can mask it. */
  #thread(path: string): Comment[] {
    let comments = this.#threads.get(path);
    if (!comments) {
      const file = threadFile(this.#pattern ?? DEFAULT_FILE, path);
      comments = commentsOf(parseThread(file, readIfThere(join(this.#root, file))));
      this.#threads.set(path, comments);
    }
    return comments;
  }

  #look(pageLocale: string | undefined): Look {
    let look = this.#looks.get(pageLocale);
    if (!look) {
      look = new Look(
        this.options,
        this.options.locale ?? (isLocale(pageLocale) ? pageLocale : "en"),
      );
      this.#looks.set(pageLocale, look);
    }
    return look;
  }
}
