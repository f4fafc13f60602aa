import { type Post, POST_LIST } from "../../netlify/lib/comments/posts.ts";
import { Problem } from "../../netlify/lib/comments/problem.ts";
import { plural } from "../../netlify/lib/comments/text.ts";
import { formatThread, mergeEntries, type Thread } from "../../netlify/lib/comments/thread.ts";
import { writeAllOrNone } from "../../netlify/lib/services/files.ts";
import type { OldThread } from "../import/archive.ts";
import { ThreadMap } from "../import/map-file.ts";
import { Matcher } from "../import/match.ts";
import { readArchive } from "../import/read.ts";
import { sortOut } from "../import/sort.ts";
import { type Counts, summaryOf } from "../import/summary.ts";
import { Checkout, type PostsOption } from "../site/checkout.ts";
import { progressLine, say } from "../terminal/output.ts";

export interface ImportOptions extends PostsOption {
  map?: string;
  dryRun?: boolean;
  json?: boolean;
}

/** Reads everything and checks every thread file first, and only then writes. */
export function importArchive(source: string, options: ImportOptions): void {
  const site = new Checkout(options);
  if (!site.posts) {
    throw new Problem(
      `No built site with ${POST_LIST} was found. Build the site first, or give --posts FILE.`,
    );
  }
  const matcher = new Matcher(site.posts);
  const map = options.map ? new ThreadMap(options.map, matcher) : undefined;
  const progress = progressLine();
  const { comments, strays } = readArchive(source, (count) =>
    progress.show(() => `Read ${plural(count, "comment")}…`),
  );
  const sorted = sortOut(comments, postFinder(matcher, map));

  // Postbag's own export has each thread in its order, which is kept where there is nothing to merge.
  const isInOrder = comments.every(({ entry }) => entry);
  const changed = new Map<string, Thread>();
  const counts: Counts = {
    read: comments.length,
    imported: 0,
    alreadyThere: 0,
    skipped: 0,
    unmatched: 0,
  };
  for (const [path, entries] of sorted.entries) {
    progress.show(() => `Merging into ${path}…`);
    const before = site.thread(path);
    const after =
      isInOrder && before.entries.size === 0
        ? { ...before, entries }
        : mergeEntries(before, entries);
    const added = after.entries.size - before.entries.size;
    counts.imported += added;
    counts.alreadyThere += entries.size - added;
    if (added > 0) changed.set(site.fileOf(path), after);
  }
  for (const places of sorted.skipped.values()) counts.skipped += places.length;
  for (const { count } of sorted.unmatched.values()) counts.unmatched += count;
  if (!options.dryRun) writeAllOrNone(changed, formatThread);
  progress.clear();

  if (options.json) {
    say(JSON.stringify(counts));
    return;
  }
  say(summaryOf(counts, sorted, matcher, options.dryRun ?? false));
  for (const note of [
    ...strays.map((file) => `${file} holds no comment.`),
    ...(map?.unused ?? []),
  ]) {
    say(`Note: ${note}`);
  }
  if (options.dryRun) say("\nThis was a dry run. Nothing was written.");
  else if (changed.size > 0)
    say(`\nWrote ${plural(changed.size, "thread file")}. Review them, then commit.`);
}

function postFinder(
  matcher: Matcher,
  map: ThreadMap | undefined,
): (thread: OldThread) => Post | "skip" | undefined {
  const found = new Map<OldThread, Post | "skip" | undefined>();
  return (thread) => {
    if (!found.has(thread)) {
      const [post, another] = matcher.candidates(thread);
      found.set(thread, map?.postFor(thread) ?? (another ? undefined : post));
    }
    return found.get(thread);
  };
}
