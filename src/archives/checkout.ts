import { existsSync } from "node:fs";
import { join } from "node:path";
import { readIfThere, readRequired, repositoryRoot } from "../base/files.ts";
import { parseJson } from "../base/json.ts";
import { readOptions } from "../build/options-file.ts";
import { DEFAULT_FILE, pathOfThread, PostList, threadFile } from "../comments/posts.ts";
import { isOtherData, parseThread, type Thread } from "../comments/thread.ts";
import { workingTree } from "../services/working-tree.ts";
import type { Environment } from "../settings/reader.ts";
import { readSiteSettings } from "../settings/settings.ts";

/** The site in the current folder: its post list, if it has been built, and its thread files. */
export class Checkout {
  readonly root = repositoryRoot(".");
  readonly posts: PostList | undefined;
  /** The name of each post's thread file, with `{path}` standing for the post's key. */
  readonly pattern: string;

  constructor(postListFile: string | undefined, { POSTBAG_FILE }: Environment) {
    const pattern = readSiteSettings({ POSTBAG_FILE }).file ?? readOptions(".").file;
    const parsePostList = (text: string): PostList => new PostList(parseJson(text), pattern);
    this.posts = postListFile ? readRequired(postListFile, parsePostList) : undefined;
    this.pattern = this.posts?.pattern ?? pattern ?? DEFAULT_FILE;
  }

  fileOf(path: string): string {
    return join(this.root, threadFile(this.pattern, path));
  }

  /** Returns the key of every post that has a thread file, even if the post itself is gone. */
  async threadPaths(): Promise<string[]> {
    const listed = new Set(this.posts?.all().map(({ path }) => path));
    const unlisted = (await workingTree(this.root).list())
      .flatMap((file) => pathOfThread(this.pattern, file) ?? [])
      .filter((path) => !listed.has(path) && !isOtherData(readIfThere(this.fileOf(path))));
    return [...listed, ...unlisted].filter((path) => existsSync(this.fileOf(path))).sort();
  }

  thread(path: string): Thread {
    return parseThread(threadFile(this.pattern, path), readIfThere(this.fileOf(path)));
  }
}
