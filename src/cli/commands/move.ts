import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import type { Checkout } from "../../archives/checkout.ts";
import { relativePath, writeAtomically } from "../../base/files.ts";
import { formatJson } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/terminal.ts";
import { plural } from "../../base/text.ts";
import { keyOfUrl } from "../../build/address-keys.ts";
import { readOptions } from "../../build/options-file.ts";
import { isInsideRepository, pathOfThread, withoutExtension } from "../../comments/posts.ts";
import {
  countPublished,
  formatThread,
  mergeEntries,
  versionOf,
  withRemovalMarker,
  type Thread,
} from "../../comments/thread.ts";
import { openCheckout } from "../open-checkout.ts";

/** `postbag move`: moves a thread to a renamed post. It does not commit, so both changes can share a commit. */
export function move(oldPost: string, newPost: string): void {
  const site = openCheckout({});
  const [from, to] = pathsOf(site, oldPost, newPost);
  if (from === to) throw new Problem("The old and the new post are the same. Nothing was changed.");
  const [fromFile, toFile] = [site.fileOf(from), site.fileOf(to)];
  const moving = site.thread(from);
  if (moving.entries.size === 0) {
    throw new Problem(
      `${from} has no comments in ${relative(".", fromFile)}. Name its old address or, with Eleventy or a placeholder, its old source file. Nothing was changed.`,
    );
  }

  // On a file system that ignores case, `existsSync` alone would find the old file if only the case changed.
  if (existsSync(toFile) && readdirSync(dirname(toFile)).includes(basename(toFile))) {
    writeAtomically(toFile, formatThread(merged(site.thread(to), moving)));
    removeComments(fromFile, moving);
  } else {
    mkdirSync(dirname(toFile), { recursive: true });
    renameSync(fromFile, toFile);
  }
  say(
    `Moved ${plural(countPublished(moving), "comment")} from ${from} to ${to}. Commit that with the renamed post.`,
  );
  if (!isKnown(site, to)) say(`Note: no post ${to} was found. If that is a slip, move them again.`);
}

/**
 * Turns the two arguments into post keys (`path`), by which threads are filed. A site makes its keys either
 * from URLs or from source files. If the old post's key comes from a URL, the new post is read as a URL too.
 */
function pathsOf(site: Checkout, oldPost: string, newPost: string): [string, string] {
  const urlKey = (given: string): string => keyOfUrl(`/${given.replace(/^\//, "")}`);
  const isUrlPath = (given: string): boolean =>
    given.startsWith("/") && !isInsideRepository(relativePath(site.root, given));
  const isOldUrl = isInsideRepository(urlKey(oldPost)) && existsSync(site.fileOf(urlKey(oldPost)));
  const from = isOldUrl ? urlKey(oldPost) : pathOf(site, oldPost);
  const isSource = /\.(?!html?$)\w+$/.test(newPost) && withoutExtension(newPost) !== newPost;
  if (site.posts?.byAddress && isSource) {
    throw new Problem(
      `On this site, threads are filed by address. Name the new one, not ${newPost}. Nothing was changed.`,
    );
  }
  const byAddress =
    site.posts?.byAddress ?? (isOldUrl && readOptions(".").posts !== undefined && !isSource);
  const isNewUrl = (byAddress || isUrlPath(newPost)) && isInsideRepository(urlKey(newPost));
  const to =
    site.posts?.find(newPost)?.path ?? (isNewUrl ? urlKey(newPost) : pathOf(site, newPost));
  return [from, to];
}

/** Finds a post's key from its source file, its bundle's folder, its thread file, or the key itself. */
function pathOf(site: Checkout, given: string): string {
  const candidates = [resolve(given), resolve(site.root, given)]
    .map((file) => relativePath(site.root, file))
    .flatMap((file) => {
      const path = pathOfThread(site.pattern, file) ?? withoutExtension(file);
      return path === file ? [`${path}/index`, path] : path;
    })
    .filter(isInsideRepository);
  const path =
    candidates.find((key) => existsSync(site.fileOf(key)) || isKnown(site, key)) ??
    candidates.find((key) => !key.endsWith("/index")) ??
    candidates[0];
  if (!path) throw new Problem(`${given} is not inside the repository. Nothing was changed.`);
  return path;
}

/** Whether the post is in the post list, or has a source file. */
function isKnown({ posts, root }: Checkout, path: string): boolean {
  const folder = dirname(join(root, path));
  const neighbours = existsSync(folder) ? readdirSync(folder) : [];
  return (
    Boolean(posts?.find(path)) ||
    neighbours.some((name) => name !== basename(path) && withoutExtension(name) === basename(path))
  );
}

/** Merges two threads. A deletion in either wins. Throws if two different comments have the same id. */
function merged(target: Thread, moving: Thread): Thread {
  for (const [id, entry] of moving.entries) {
    const existing = target.entries.get(id);
    if (existing && entry.deleted === true) target = withRemovalMarker(target, id);
    else if (existing && existing.deleted !== true && versionOf(existing) !== versionOf(entry)) {
      throw new Problem(
        `Both threads have a comment with the id ${id}, and they differ. Give one of them ` +
          `another "id", then move again. Nothing was changed.`,
      );
    }
  }
  return mergeEntries(target, moving.entries);
}

/** Takes the comments out of a thread file, and deletes the file unless it has other data. */
function removeComments(file: string, { document }: Thread): void {
  if (Object.keys(document).length === 1) rmSync(file);
  else writeAtomically(file, formatJson({ ...document, comments: undefined }));
}
