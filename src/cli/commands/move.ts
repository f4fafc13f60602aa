import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import type { Checkout } from "../../archives/checkout.ts";
import { relativePath, writeAtomically } from "../../base/files.ts";
import { formatJson } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/terminal.ts";
import { plural } from "../../base/text.ts";
import { keyOfAddress } from "../../build/address-keys.ts";
import { readOptions } from "../../build/options-file.ts";
import { isInsideRepository, pathOfThread, withoutExtension } from "../../comments/posts.ts";
import {
  countPublished,
  formatThread,
  mergeEntries,
  versionOf,
  withoutEntry,
  type Thread,
} from "../../comments/thread.ts";
import { openCheckout } from "../open-checkout.ts";

/** Changes the working tree only, so that the move and the renaming go into one commit. */
export function move(oldPost: string, newPost: string): void {
  const site = openCheckout({});
  const [from, to] = pathsOf(site, oldPost, newPost);
  if (from === to) throw new Problem("The old and the new post are the same. Nothing was changed.");
  const moving = site.thread(from);
  if (moving.entries.size === 0) {
    throw new Problem(
      `${from} has no comments in ${relative(".", site.fileOf(from))}. Name its old address or, with Eleventy or a placeholder, its old source file. Nothing was changed.`,
    );
  }

  // The second test is for a change of case alone, on a file system that ignores it.
  if (
    existsSync(site.fileOf(to)) &&
    readdirSync(dirname(site.fileOf(to))).includes(basename(site.fileOf(to)))
  ) {
    writeAtomically(site.fileOf(to), formatThread(merged(site.thread(to), moving)));
    leaveOtherKeys(site.fileOf(from), moving);
  } else {
    mkdirSync(dirname(site.fileOf(to)), { recursive: true });
    renameSync(site.fileOf(from), site.fileOf(to));
  }
  say(
    `Moved ${plural(countPublished(moving), "comment")} from ${from} to ${to}. Commit that with the renamed post.`,
  );
  if (!isKnown(site, to)) say(`Note: no post ${to} was found. If that is a slip, move them again.`);
}

/** Where the old post is named by an address, or by a key that is one, so is the new. */
function pathsOf(site: Checkout, oldPost: string, newPost: string): [string, string] {
  const asKey = (given: string): string => keyOfAddress(`/${given.replace(/^\//, "")}`);
  const isAddress = (given: string): boolean =>
    given.startsWith("/") && !isInsideRepository(relativePath(site.root, given));
  const isOldAnAddress =
    isInsideRepository(asKey(oldPost)) && existsSync(site.fileOf(asKey(oldPost)));
  const from = isOldAnAddress ? asKey(oldPost) : pathOf(site, oldPost);
  const isSource = /\.(?!html?$)\w+$/.test(newPost) && withoutExtension(newPost) !== newPost;
  if (site.posts?.byAddress && isSource) {
    throw new Problem(
      `On this site, threads are filed by address. Name the new one, not ${newPost}. Nothing was changed.`,
    );
  }
  const byAddress =
    site.posts?.byAddress ?? (isOldAnAddress && readOptions(".").posts !== undefined && !isSource);
  const isKey = (byAddress || isAddress(newPost)) && isInsideRepository(asKey(newPost));
  return [
    from,
    site.posts?.find(newPost)?.path ?? (isKey ? asKey(newPost) : pathOf(site, newPost)),
  ];
}

/** Takes a post's source file, its bundle's folder, its thread file, or its key in the post list. */
function pathOf(site: Checkout, given: string): string {
  const candidates = [resolve(given), resolve(site.root, given)]
    .map((file) => relativePath(site.root, file))
    .flatMap((file) => {
      const path = pathOfThread(site.pattern, file) ?? withoutExtension(file);
      return path === file ? [`${path}/index`, path] : path;
    })
    .filter(isInsideRepository);
  const path =
    candidates.find((one) => existsSync(site.fileOf(one)) || isKnown(site, one)) ??
    candidates.find((one) => !one.endsWith("/index")) ??
    candidates[0];
  if (!path) throw new Problem(`${given} is not inside the repository. Nothing was changed.`);
  return path;
}

function isKnown({ posts, root }: Checkout, path: string): boolean {
  const folder = dirname(join(root, path));
  const neighbours = existsSync(folder) ? readdirSync(folder) : [];
  return (
    Boolean(posts?.find(path)) ||
    neighbours.some((name) => name !== basename(path) && withoutExtension(name) === basename(path))
  );
}

function merged(target: Thread, moving: Thread): Thread {
  for (const [id, entry] of moving.entries) {
    const twin = target.entries.get(id);
    if (twin && entry.deleted === true) target = withoutEntry(target, id);
    else if (twin && twin.deleted !== true && versionOf(twin) !== versionOf(entry)) {
      throw new Problem(
        `Both threads have a comment with the id ${id}, and they differ. Give one of them ` +
          `another "id", then move again. Nothing was changed.`,
      );
    }
  }
  return mergeEntries(target, moving.entries);
}

function leaveOtherKeys(file: string, { document }: Thread): void {
  if (Object.keys(document).length === 1) rmSync(file);
  else writeAtomically(file, formatJson({ ...document, comments: undefined }));
}
