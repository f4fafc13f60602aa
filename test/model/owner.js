import { readOwnExport } from "../../src/archives/formats/postbag.ts";
import { merge } from "../../src/archives/merge.ts";
import { sortOut } from "../../src/archives/sort-out.ts";
import { functionDataFiles } from "../../src/build/function-data.ts";
import { commentsOf } from "../../src/comments/comment.ts";
import { formatThread, parseThread } from "../../src/comments/thread.ts";
import { renderFeed } from "../../src/render/feed.ts";
import { Look } from "../../src/render/look.ts";
import { parseOptions } from "../../src/render/options.ts";
import { renderThread } from "../../src/render/thread.ts";
import { DAY, MINUTE } from "../support/time.js";

const fileOf = (path) => `${path}.11tydata.json`;

/** What the owner and the host do with a checkout, here the stand-in's files. */
export class Owner {
  /** Only the first is young enough for the rule by age. */
  posts = [
    { path: "posts/kites", title: "Kites", url: "/kites/", date: new Date().toISOString() },
    {
      path: "posts/soup",
      title: "Soup",
      url: "/soup/",
      date: new Date(Date.now() - 99 * DAY).toISOString(),
    },
  ];

  constructor(app) {
    this.app = app;
    this.build();
  }

  thread(path) {
    return parseThread(fileOf(path), this.app.github.files.get(fileOf(path)));
  }

  /** Every comment that git has for readers to see. */
  published() {
    return [...this.app.github.files.keys()]
      .flatMap((file) => /^(.*)\.11tydata\.json$/.exec(file)?.[1] ?? [])
      .flatMap((path) => this.app.github.comments(path).map((entry) => ({ ...entry, path })))
      .filter(({ deleted }) => !deleted);
  }

  build() {
    const { commits } = this.app.github;
    const changes = commits.flatMap(({ message }) => message.match(/(?<=Change: )\w+/g) ?? []);
    const newest = commits.at(-1)?.at ?? 0;
    const options = parseOptions({});
    const look = new Look(options);
    const thread = (path) => commentsOf(this.thread(path));
    const history = { before: changes.length > 0 ? newest - 10 * MINUTE : newest, changes };
    const build = {
      folder: "",
      base: "",
      options,
      settings: {},
      pages: this,
      history,
      thread,
      moved: new Map(),
    };
    const files = new Map();
    for (const [path, content] of functionDataFiles(build, "en")) files.set(path, String(content));
    for (const post of this.posts) {
      const comments = thread(post.path);
      const recent = comments.flatMap((comment) => (comment.deleted ? [] : { post, comment }));
      files.set(`${post.url}index.html`, renderThread(post, comments, look).text);
      files.set(`${post.url}feed.xml`, renderFeed({ title: "", self: "", page: "" }, recent, look));
    }
    this.app.site.files = files;
    this.deployed = this.published();
  }

  /** Renames a post, moves its thread, and pushes. */
  move(post) {
    const { github } = this.app;
    const [old, bytes] = [fileOf(post.path), github.files.get(fileOf(post.path))];
    post.path += "-renamed";
    github.files.delete(old);
    if (bytes) github.put(fileOf(post.path), bytes);
    this.build();
  }

  export() {
    const threads = this.posts.map(({ path, url }) => {
      return { path, url, comments: this.app.github.comments(path) };
    });
    return { postbag: 1, threads };
  }

  /** Imports an earlier export, and pushes. */
  async import(exported) {
    const postFor = ({ addresses }) => this.posts.find(({ url }) => addresses.includes(url));
    const { entries } = sortOut(readOwnExport("export.json", exported), postFor);
    const checkout = {
      fileOf,
      thread: (path) => this.thread(path),
      threadPaths: () => this.posts.map(({ path }) => path),
    };
    const { changed } = await merge(checkout, entries, true);
    for (const [file, thread] of changed) this.app.github.put(file, formatThread(thread));
    this.build();
  }
}
