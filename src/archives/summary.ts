import { cleanLine, plural } from "../base/text.ts";
import type { Post } from "../comments/posts.ts";
import type { Matcher } from "./match-posts.ts";
import { NO_DATE, NO_TEXT, TWICE, type Sorted } from "./sort-out.ts";
import { nearestAmong } from "./suggest-posts.ts";

/** How many comments an import read, and what became of them. The last four add up to the first. */
export interface Counts {
  read: number;
  imported: number;
  alreadyThere: number;
  skipped: number;
  unmatched: number;
}

/** The reasons for skipping that the owner may want to mend, so the summary says where those records are. */
const MENDABLE_REASONS = [NO_DATE, NO_TEXT, TWICE];

interface Report {
  counts: Counts;
  sorted: Sorted;
  /** The posts that were matched to an old thread by slug or title alone, by the thread's label. */
  bySlug: Map<string, Post>;
  notes: string[];
  dryRun?: boolean;
}

/** Returns the text that `postbag import` prints when it ends. */
export function summaryOf(report: Report, matcher: Matcher): string {
  const { counts, sorted, bySlug, notes, dryRun } = report;
  const slugLines = Array.from(bySlug, ([label, { path }]) => `  ${cleanLine(label)} → ${path}`);
  const line = (count: number, text: string): string =>
    `${count.toLocaleString("en").padStart(9)} ${text}`;
  const skipLines = Array.from(sorted.skipped, ([reason, places]) => {
    const where = MENDABLE_REASONS.includes(reason) ? `: ${listFirst(places, 20)}` : "";
    return `    ${line(places.length, reason + where)}`;
  });
  return [
    line(counts.read, "read"),
    line(counts.imported, dryRun ? "would be imported" : "imported"),
    line(counts.alreadyThere, "already there"),
    line(counts.skipped, "skipped"),
    ...skipLines,
    line(counts.unmatched, "unmatched"),
    ...(sorted.losses.size > 0 ? ["\nNot everything could be kept:", ...lossLines(sorted)] : []),
    ...(bySlug.size > 0
      ? ["\nMatched by slug or title alone, so look them over:", ...slugLines]
      : []),
    ...(counts.unmatched > 0 ? unmatchedLines(sorted, matcher) : []),
    ...notes.map((note) => `Note: ${note}`),
  ].join("\n");
}

export function lossLines({ losses }: Sorted): string[] {
  return Array.from(losses, ([what, places]) => {
    return `  ${plural(places.length, "comment")} lost ${what}: ${listFirst(places, 5)}`;
  });
}

export function listFirst(items: string[], limit: number): string {
  return items.slice(0, limit).join(", ") + (items.length > limit ? ", …" : "");
}

function unmatchedLines({ unmatched }: Sorted, matcher: Matcher): string[] {
  const nearest = nearestAmong(matcher.posts.all());
  const paths = (posts: Post[]): string => posts.map(({ path }) => path).join(", ");
  const threads = [...unmatched.values()].map(({ thread, count }) => {
    const { posts } = matcher.candidates(thread);
    const hint =
      posts.length > 1
        ? `fits more than one: ${paths(posts)}`
        : `nearest: ${paths(nearest(thread)) || "none"}`;
    const about = plural(count, "comment") + (thread.title ? `, “${thread.title}”` : "");
    return `  ${cleanLine(`${thread.label} (${about})`)}\n      ${hint}`;
  });
  return [
    "\nThreads without a post:",
    ...threads,
    "\nTo settle them, write a line “thread,post” for each in a file, and import again with --map FILE.",
  ];
}
