import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, TRACKED_OR_NEW } from "../base/files.ts";
import { plural } from "../base/text.ts";
import { DEFAULT_FILE, moveCommand, pathOfThread } from "../comments/posts.ts";
import { keyOfUrl } from "./address-keys.ts";
import type { SiteBuild } from "./site-build.ts";

/**
 * A post's key names its thread file. It is made from the post's URL, unless the page gives a key of its own. So
 * a post loses its thread when its URL changes or it gains a key. This finds such threads, for `build.moved`.
 * `redirects` leads from the key of an old URL to that of the new one.
 */
export function noteMovedThreads(build: SiteBuild, redirects: Map<string, string>): void {
  const { posts } = build.pages;
  // From the key that a post's URL would give it, to the key that it really has.
  const realKeys = new Map(posts.map(({ url, path }) => [keyOfUrl(url, build.base), path]));
  const keysInUse = new Set(realKeys.values());
  for (const oldKey of new Set([...realKeys.keys(), ...redirects.keys()])) {
    if (keysInUse.has(oldKey)) continue;
    const newKey = realKeys.get(oldKey) ?? realKeys.get(endOfRedirects(oldKey, redirects));
    if (newKey && build.hasThreadFile(oldKey)) build.moved.set(oldKey, newKey);
  }
}

/** Finds the keys of the site's threads that have comments, and that no page shows. */
export function findUnshown(build: SiteBuild): string[] {
  const { root, folder, pattern = DEFAULT_FILE } = build;
  // Thread files are in the folder that their pattern begins with, or else beside the site's sources.
  const top = /^[^{]*\//.exec(pattern)?.[0] ?? (folder && `${folder}/`);
  const shown = new Set(build.pages.posts.map(({ path }) => path.normalize()));
  function hasComments(path: string): boolean {
    try {
      return build.count(path) > 0;
    } catch {
      return false; // The file is other data, or is broken, which the checks report.
    }
  }
  return filesIn(root, top)
    .flatMap((file) => pathOfThread(pattern, file) ?? [])
    .filter((path) => !shown.has(path.normalize()) && hasComments(path));
}

/** Asks git, which leaves out what a build has written. Without a repository, it walks the folder. */
function filesIn(root: string, folder: string): string[] {
  const args = ["ls-files", "-z", ...TRACKED_OR_NEW, "--", folder || "."];
  const listed = spawnSync("git", args, { cwd: root, encoding: "utf8", maxBuffer: Infinity });
  if (listed.status === 0) return listed.stdout.split("\0");
  return existsSync(join(root, folder)) ? filesUnder(root, folder) : [];
}

const MAX_NAMED = 20;

/** Names the threads that no page shows, each with the command that carries it over. */
export function unshownWarnings({ moved }: SiteBuild, unshown: string[]): string[] {
  const strays = unshown.filter((path) => !moved.has(path));
  const more = strays.length - MAX_NAMED;
  return [
    ...[...moved].map(
      ([from, to]) => `No page shows the comments of ${from}. Run: ${moveCommand(from, to)}`,
    ),
    ...strays.slice(0, MAX_NAMED).map((path) => {
      const command = moveCommand(path, "<new post>");
      return `No page shows the comments of ${path}. If its post has moved, run: ${command}`;
    }),
    ...(more > 0
      ? [`No page shows ${plural(more, "more thread")}. postbag doctor names all.`]
      : []),
  ];
}

/** Follows redirects to their end, or until they run in a circle. */
function endOfRedirects(key: string, redirects: Map<string, string>, visited = [key]): string {
  const next = redirects.get(key);
  if (next === undefined || visited.includes(next)) return key;
  return endOfRedirects(next, redirects, [...visited, next]);
}
