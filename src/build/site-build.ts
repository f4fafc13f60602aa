import { existsSync } from "node:fs";
import { join } from "node:path";
import { subPathOf } from "../base/addresses.ts";
import { readIfThere, relativePath, repositoryRoot } from "../base/files.ts";
import { html, type Html } from "../base/html.ts";
import { cached } from "../base/maps.ts";
import { Problem } from "../base/problem.ts";
import { commentsOf, countComments, type Comment } from "../comments/comment.ts";
import {
  DEFAULT_FILE,
  isClosed,
  isInsideRepository,
  threadFile,
  type Post,
} from "../comments/posts.ts";
import { parseThread } from "../comments/thread.ts";
import { colourComments } from "../render/colour-code.ts";
import { formOf, type Form } from "../render/form.ts";
import { HANDS_OFF } from "../render/inert.ts";
import { languageOf, Look, stylesheetLink, type Surroundings } from "../render/look.ts";
import type { Options } from "../render/options.ts";
import { renderRecent, type Recent } from "../render/recent.ts";
import { renderSection } from "../render/section.ts";
import { readSiteSettings, type SiteSettings } from "../settings/settings.ts";
import { ENDPOINT } from "../settings/value-formats.ts";
import { keyOfUrl, Patterns } from "./address-keys.ts";
import { browserFiles } from "./browser-files.ts";
import { changesInCheckout, type History } from "./built-changes.ts";
import { OtherSystems } from "./finding/other-systems.ts";
import type { Placeholder } from "./placeholders.ts";
import { PostPages, type SitePost } from "./post-pages.ts";

/**
 * The state of one build of a site, shared by the Eleventy plugin and `postbag bake`. It collects the
 * posts, reads each thread (a post's comments) once, and renders the HTML. A `path` is always a post's key.
 */
export class SiteBuild {
  readonly root = repositoryRoot(".");
  /** The site's folder in the repository. */
  readonly folder = relativePath(this.root, ".");
  readonly settings: SiteSettings = readSiteSettings(process.env);
  history: History = { before: 0, changes: [] };
  readonly assets = browserFiles();
  readonly pages = new PostPages();
  /** The site's sub-path, such as `/blog`. */
  readonly base: string;
  /** Maps the key of each thread that no page shows to the key that its post has now. */
  readonly moved = new Map<string, string>();
  /** Warnings for the site's owner, printed at the end of the build. */
  warnings: string[] = [];
  otherSystems = new OtherSystems();
  /** Whether posts' keys come from their URLs, and not from their source files. */
  areKeysAddresses = false;
  readonly #closed: Patterns;
  readonly #threads = new Map<string, Comment[]>();
  readonly #coloured = new Map<string, Comment[]>();
  readonly #looks = new Map<string | undefined, Look>();
  readonly #newest = new Map<string, Recent[]>();
  readonly #forms = new Map<Look, Form>();

  /** `generatorBase` is the sub-path that the generator builds for. One in the site's URL overrides it. */
  constructor(
    readonly options: Options,
    generatorBase = "",
  ) {
    this.base = subPathOf(options.url) || subPathOf(process.env.URL) || subPathOf(generatorBase);
    this.#closed = new Patterns(options.closed, this.base);
  }

  /** The key of the post whose source, without its extension, is at this path. */
  pathOf(source: string): string {
    const path = relativePath(this.root, source);
    if (isInsideRepository(path)) return path;
    throw new Problem(
      `The post “${source}” is not inside the repository, so it cannot have a thread.`,
    );
  }

  /** The base URL of Postbag's routes, or "" if the site itself serves them. */
  get endpoint(): string {
    return this.settings.endpoint ?? ENDPOINT.parse(this.options.endpoint ?? "/") ?? "";
  }

  /** The owner's pattern for the paths of thread files, if they have set one. */
  get pattern(): string | undefined {
    return this.settings.file ?? this.options.file;
  }

  /** Registers a post and returns it, marked as closed if the option `closed` matches its URL. */
  addPost(given: SitePost): SitePost {
    const matchesClosed = this.#closed.match(keyOfUrl(given.url, this.base))?.isIncluded;
    const post = matchesClosed ? { ...given, closed: true } : given;
    this.pages.add(post);
    return post;
  }

  hasThreadFile(path: string): boolean {
    return existsSync(join(this.root, threadFile(this.pattern ?? DEFAULT_FILE, path)));
  }

  /** Highlights the code in a thread, for `section` to use. Returns whether there was any to highlight. */
  async colour(path: string): Promise<boolean> {
    const plain = this.thread(path);
    const coloured = this.options.highlight ? await colourComments(plain) : plain;
    if (coloured !== plain) this.#coloured.set(path, coloured);
    return coloured !== plain;
  }

  section(post: SitePost): Html {
    const closed = isClosed(post, this.settings.closeAfterDays);
    const surroundings = this.#surroundings(post.locale);
    const form = cached(this.#forms, surroundings.look, () => formOf(surroundings, this.settings));
    const comments = this.#coloured.get(post.path) ?? this.thread(post.path);
    return renderSection({ ...post, closed }, comments, surroundings, form);
  }

  #surroundings(locale: string | undefined): Surroundings {
    const { options, base, endpoint } = this;
    return { look: this.look(locale), options, base, assets: this.assets.folder, endpoint };
  }

  count(path: string): number {
    return countComments(this.thread(path));
  }

  /** Renders a list of recent comments. It is complete only once every post has been added. */
  recentList({ value, attributes }: Placeholder, locale: string | undefined): Html {
    const limit = /^[1-9]\d*$/.test(value) ? Number(value) : 10;
    const recent = this.newest(limit, attributes.get("data-tag"));
    const surroundings = this.#surroundings(locale);
    return html`<div class="postbag" ${languageOf(surroundings.look)} ${HANDS_OFF}>
      ${stylesheetLink(surroundings)}${renderRecent(recent, surroundings.look)}
    </div>`;
  }

  /** Returns the newest comments of the whole site, or of the posts that have `tag`. */
  newest(limit: number, tag = ""): Recent[] {
    const hasTag = ({ tags }: SitePost): boolean => !tag || tags.includes(tag);
    const find = (): Recent[] => this.newestOn(this.pages.posts.filter(hasTag), limit);
    return cached(this.#newest, `${limit} ${tag}`, find);
  }

  /** Returns the newest comments on these posts. It keeps only `limit` at a time, to avoid sorting them all. */
  newestOn(posts: Post[], limit: number): Recent[] {
    let newest: Recent[] = [];
    for (const post of posts) {
      const oldestKept = newest[limit - 1]?.comment.date ?? "";
      const comments = this.thread(post.path);
      const newer = comments.filter(({ date, deleted }) => date > oldestKept && !deleted);
      if (newer.length === 0) continue;
      newest = [...newest, ...newer.map((comment) => ({ post, comment }))]
        .sort((a, b) => (a.comment.date < b.comment.date ? 1 : -1))
        .slice(0, limit);
    }
    return newest;
  }

  /** Reads a post's comments from disk, not from Eleventy's data, where front matter or a file can mask them. */
  thread(path: string): Comment[] {
    return cached(this.#threads, path, () => {
      const file = threadFile(this.pattern ?? DEFAULT_FILE, path);
      return commentsOf(parseThread(file, readIfThere(join(this.root, file))));
    });
  }

  /** Returns the labels and display options for a page's language. */
  look(locale: string | undefined): Look {
    const mayPublishAtOnce = this.settings.publishWithinDays !== undefined;
    return cached(this.#looks, locale, () => new Look(this.options, locale, { mayPublishAtOnce }));
  }

  /** Starts a build or a rebuild: notes which changes to threads git has, and forgets the threads read. */
  begin({ keepPosts }: { keepPosts: boolean }): void {
    // Git's log is read before any thread, since a commit can land in the checkout during the build.
    this.history = changesInCheckout(this.root);
    this.warnings = [];
    this.moved.clear();
    if (!keepPosts) this.otherSystems = new OtherSystems();
    this.#threads.clear();
    this.#coloured.clear();
    this.#newest.clear();
    this.pages.begin(keepPosts);
  }
}
