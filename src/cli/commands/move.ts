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
import * as threads from "../../comments/thread.ts";
import { openCheckout } from "../open-checkout.ts";

/** `postbag move`: moves a thread to a renamed post. It does not commit, so both changes can share a commit. */
export function move(oldPost: string, newPost: string): void {
  const site = openCheckout({});
  // Threads are filed by their post's key, which a site makes either from the URL or from the source file.
  const oldUrlKey = urlKeyOf(oldPost);
  const isOldUrl = oldUrlKey !== undefined && existsSync(site.fileOf(oldUrlKey));
  const from = isOldUrl ? oldUrlKey : fileKeyOf(site, oldPost);
  const to = newKeyOf(site, newPost, isOldUrl);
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
    writeAtomically(toFile, threads.formatThread(merged(site.thread(to), moving)));
    removeComments(fromFile, moving);
  } else {
    mkdirSync(dirname(toFile), { recursive: true });
    renameSync(fromFile, toFile);
  }
  const comments = plural(threads.countPublished(moving), "comment");
  say(`Moved ${comments} from ${from} to ${to}. Commit that with the renamed post.`);
  if (!hasPost(site, to)) say(`Note: no post ${to} was found. If that is a slip, move them again.`);
}

/** Finds the new post's key. The argument is read as a URL if the site's keys are URLs, or if it must be one. */
function newKeyOf(site: Checkout, newPost: string, isOldUrl: boolean): string {
  // A name that ends in .html may as well be a URL.
  const isSourceFile = withoutExtension(newPost) !== newPost && !/\.html?$/.test(newPost);
  if (site.posts?.byAddress && isSourceFile) {
    throw new Problem(
      `On this site, threads are filed by address. Name the new one, not ${newPost}. Nothing was changed.`,
    );
  }
  // The post list says whether keys are URLs. Without one, the old post and the option `posts` suggest it.
  const areKeysUrls =
    site.posts?.byAddress ?? (isOldUrl && readOptions(".").posts !== undefined && !isSourceFile);
  // An absolute path that is not in the repository can only be a URL.
  const isUrl = newPost.startsWith("/") && !isInsideRepository(relativePath(site.root, newPost));
  const urlKey = areKeysUrls || isUrl ? urlKeyOf(newPost) : undefined;
  return site.posts?.find(newPost)?.path ?? urlKey ?? fileKeyOf(site, newPost);
}

/** Reads an argument as a URL's path. Returns its key, unless that would lead out of the repository. */
function urlKeyOf(argument: string): string | undefined {
  const key = keyOfUrl(`/${argument.replace(/^\//, "")}`);
  return isInsideRepository(key) ? key : undefined;
}

/** Finds a post's key from its source file, its bundle's folder, its thread file, or the key itself. */
function fileKeyOf(site: Checkout, argument: string): string {
  // The argument may be relative to the current folder, or to the repository's root.
  const candidates = [resolve(argument), resolve(site.root, argument)]
    .map((file) => relativePath(site.root, file))
    .flatMap((file) => {
      const key = pathOfThread(site.pattern, file) ?? withoutExtension(file);
      const mayBeFolder = key === file;
      return mayBeFolder ? [`${key}/index`, key] : key;
    })
    .filter(isInsideRepository);
  const best =
    candidates.find((key) => existsSync(site.fileOf(key)) || hasPost(site, key)) ??
    candidates.find((key) => !key.endsWith("/index")) ??
    candidates[0];
  if (!best) throw new Problem(`${argument} is not inside the repository. Nothing was changed.`);
  return best;
}

/** Whether the post is in the post list, or has a source file. */
function hasPost({ posts, root }: Checkout, path: string): boolean {
  const [folder, stem] = [dirname(join(root, path)), basename(path)];
  const neighbours = existsSync(folder) ? readdirSync(folder) : [];
  const isSource = (name: string): boolean => name !== stem && withoutExtension(name) === stem;
  return Boolean(posts?.find(path)) || neighbours.some(isSource);
}

/** Merges two threads. A deletion in either wins. Throws if two different comments have the same id. */
function merged(target: threads.Thread, moving: threads.Thread): threads.Thread {
  for (const [id, entry] of moving.entries) {
    const existing = target.entries.get(id);
    if (existing && entry.deleted === true) target = threads.withRemovalMarker(target, id);
    else if (
      existing &&
      existing.deleted !== true &&
      threads.versionOf(existing) !== threads.versionOf(entry)
    ) {
      throw new Problem(
        `Both threads have a comment with the id ${id}, and they differ. Give one of them ` +
          `another "id", then move again. Nothing was changed.`,
      );
    }
  }
  return threads.mergeEntries(target, moving.entries);
}

/** Takes the comments out of a thread file, and deletes the file unless it has other data. */
function removeComments(file: string, { document }: threads.Thread): void {
  if (Object.keys(document).length === 1) rmSync(file);
  else writeAtomically(file, formatJson({ ...document, comments: undefined }));
}
