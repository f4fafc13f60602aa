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

/** What the owner and the host do with a checkout, here the stand-in's files. Only `build` deploys. */
export class Owner {
  /** The posts in git. Only the first is young enough for the rule by age. */
  sources = [
    { path: "posts/kites", title: "Kites", url: "/kites/", date: new Date().toISOString() },
    {
      path: "posts/soup",
      title: "Soup",
      url: "/soup/",
      date: new Date(Date.now() - 99 * DAY).toISOString(),
    },
  ];
  /** Each `{ files, posts, deployed }`, the live one last. */
  deploys = [];

  constructor(app) {
    this.app = app;
    this.github = app.github;
    this.build();
  }

  thread(path) {
    return parseThread(fileOf(path), this.github.files.get(fileOf(path)));
  }

  #threadPaths() {
    return [...this.github.files.keys()].flatMap(
      (file) => /^(.*)\.11tydata\.json$/.exec(file)?.[1] ?? [],
    );
  }

  /** Every comment that git has for readers to see. */
  published() {
    return this.#threadPaths()
      .flatMap((path) => this.github.comments(path).map((entry) => ({ ...entry, path })))
      .filter(({ deleted }) => !deleted);
  }

  build() {
    const { commits } = this.github;
    const changes = commits.flatMap(({ message }) => message.match(/(?<=Change: )\w+/g) ?? []);
    const newest = commits.at(-1)?.at ?? 0;
    const options = parseOptions({});
    const look = new Look(options);
    const thread = (path) => commentsOf(this.thread(path));
    const history = { before: changes.length > 0 ? newest - 10 * MINUTE : newest, changes };
    const posts = structuredClone(this.sources);
    const unshown = this.#threadPaths().filter((path) => !posts.some((one) => one.path === path));
    const build = {
      folder: "",
      base: "",
      options,
      settings: {},
      pages: { posts },
      history,
      thread,
      moved: new Map(),
      otherSystems: { names: new Set() },
    };
    const files = new Map();
    for (const [path, content] of functionDataFiles(build, "en", unshown))
      files.set(path, String(content));
    for (const post of posts) {
      const comments = thread(post.path);
      const recent = comments.flatMap((comment) => (comment.deleted ? [] : { post, comment }));
      files.set(`${post.url}index.html`, renderThread(post, comments, look).text);
      files.set(`${post.url}feed.xml`, renderFeed({ title: "", self: "", page: "" }, recent, look));
    }
    this.publishDeploy({ files, posts, deployed: this.published() });
  }

  /** Makes a deploy the live one. With an earlier deploy, that is a rollback. */
  publishDeploy(deploy) {
    this.deploys.push(deploy);
    this.app.site.files = deploy.files;
    this.posts = deploy.posts;
    this.deployed = deploy.deployed;
  }

  /** Renames a post, and moves its thread. */
  move(post) {
    const [old, bytes] = [fileOf(post.path), this.github.files.get(fileOf(post.path))];
    post.path += "-renamed";
    this.github.commit(
      bytes ? { [fileOf(post.path)]: bytes, [old]: undefined } : { "post.md": "" },
    );
  }

  /** Deletes a post with its thread, and writes another. */
  replacePost(post) {
    const old = fileOf(post.path);
    post.path += "-anew";
    this.github.commit(this.github.files.has(old) ? { [old]: undefined } : { "post.md": "" });
  }

  /** Replaces a comment in its file with what `change` returns: `[]` deletes it. */
  editByHand({ path, id }, change) {
    const comments = this.github
      .comments(path)
      .flatMap((one) => (one.id === id ? change(one) : one));
    this.github.put(fileOf(path), JSON.stringify({ comments }));
  }

  /** Reverts the last commit that changed a thread. */
  revert() {
    const last = this.github.commits.findLast(({ path }) => path.endsWith(".json"));
    // A post's own file is not in the stand-in, so a commit that renamed one cannot be reverted.
    if (last && Object.keys(last.before).every((file) => this.github.files.has(file)))
      this.github.commit(last.before, `Revert "${last.message.split("\n")[0]}"`);
  }

  /** Replaces the whole history with one commit. */
  squash() {
    const files = Object.fromEntries(this.github.files);
    this.github.forcePush({ files: [], commits: [] });
    this.github.commit({ "post.md": "", ...files }, "Everything so far");
  }

  /** Returns a function that force-pushes the repository as it is now. */
  clone() {
    const [branch, sources] = [this.github.clone(), structuredClone(this.sources)];
    return () => {
      this.github.forcePush(branch);
      this.sources = structuredClone(sources);
    };
  }

  export() {
    const threads = this.sources.map(({ path, url }) => {
      return { path, url, comments: this.github.comments(path) };
    });
    return { postbag: 1, threads };
  }

  /** Imports an earlier export. */
  async import(exported) {
    const postFor = ({ addresses }) => this.sources.find(({ url }) => addresses.includes(url));
    const { entries } = sortOut(readOwnExport("export.json", exported), postFor);
    const checkout = {
      fileOf,
      thread: (path) => this.thread(path),
      threadPaths: () => this.sources.map(({ path }) => path),
    };
    const { changed } = await merge(checkout, entries, true);
    for (const [file, thread] of changed) this.github.put(file, formatThread(thread));
  }
}
