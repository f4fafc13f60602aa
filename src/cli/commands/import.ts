import { applyTimeZone, skipOtherSites } from "../../archives/as-shown.ts";
import { ThreadMap } from "../../archives/map-file.ts";
import { Matcher } from "../../archives/match-posts.ts";
import { merge } from "../../archives/merge.ts";
import { refuseIfMisread } from "../../archives/misread.ts";
import type { OldThread } from "../../archives/old-comment.ts";
import { readArchive } from "../../archives/read-archive.ts";
import { sortOut } from "../../archives/sort-out.ts";
import { type Counts, lossLines, summaryOf } from "../../archives/summary.ts";
import { writeAllOrNone } from "../../base/files.ts";
import { Problem } from "../../base/problem.ts";
import { progressLine, say } from "../../base/terminal.ts";
import { cleanLine, plural } from "../../base/text.ts";
import { type Post, POST_LIST } from "../../comments/posts.ts";
import { formatThread, type Thread } from "../../comments/thread.ts";
import { guessRecipe } from "../../setup/build-recipe.ts";
import { openCheckout, type PostsOption } from "../open-checkout.ts";

export interface ImportOptions extends PostsOption {
  map?: string;
  anonymous?: boolean;
  site?: string;
  timeZone?: string;
  dryRun?: boolean;
  json?: boolean;
}

/** `postbag import`: brings in another system's comments. Reads and checks everything before it writes. */
export async function importArchive(source: string, options: ImportOptions): Promise<void> {
  const checkout = openCheckout(options);
  if (!checkout.posts?.all().length) {
    const { build = "your site's build, with the plugin or postbag bake" } = guessRecipe(".");
    throw new Problem(
      `No built site with posts in ${POST_LIST} was found, and postbag dev builds only a copy.\n` +
        `Build the site first, or give --posts FILE. Run: ${build}`,
    );
  }
  const matcher = new Matcher(checkout.posts);
  const map = options.map ? new ThreadMap(options.map, matcher) : undefined;
  const progress = progressLine();
  const { comments, strays, warnings } = await readArchive(source, (count) =>
    progress.show(() => `Read ${plural(count, "comment")}…`),
  );
  // Stop if no comment has a name, or none a page, unless the owner's flags say that this is expected.
  const mayBeMissing = { names: options.anonymous, pages: Boolean(map) };
  refuseIfMisread(comments, mayBeMissing);
  const { postFor, bySlug } = postFinder(matcher, map);
  // An export can hold several sites. The comments of all but the chosen one are marked to be skipped.
  skipOtherSites(comments, options.site, ({ thread }) => isPost(postFor(thread)));
  warnings.push(...applyTimeZone(comments, options.timeZone));
  // Sorts the comments into entries for each post, skipped ones, and those that match no post.
  const sorted = sortOut(comments, postFor);
  const isPostbagExport = comments.some(({ entry }) => entry !== undefined);
  const merged = await merge(checkout, sorted.entries, isPostbagExport);
  const { changed, imported, alreadyThere, elsewhere } = merged;
  let written = 0;
  writeAllOrNone(options.dryRun ? new Map<string, Thread>() : changed, (thread) => {
    written++;
    progress.show(() => `Writing thread ${written} of ${changed.size}…`);
    return formatThread(thread);
  });
  progress.clear();

  const counts: Counts = {
    read: comments.length,
    imported,
    alreadyThere,
    skipped: [...sorted.skipped.values()].reduce((sum, places) => sum + places.length, 0),
    unmatched: [...sorted.unmatched.values()].reduce((sum, { count }) => sum + count, 0),
  };
  if (options.json) {
    say(JSON.stringify(counts));
    for (const line of [...lossLines(sorted), ...warnings]) console.error(cleanLine(line));
    return;
  }
  const notes = [
    ...warnings,
    ...(comments.length === 0 ? ["The export is empty: it has no comments."] : []),
    ...strays.map((file) => `${file} holds no comment.`),
    ...(map?.unused ?? []),
    ...[...elsewhere].map((path) => `Some are already on another post, ${path}, and stay there.`),
  ];
  say(summaryOf({ counts, sorted, bySlug, notes, dryRun: options.dryRun }, matcher));
  if (options.dryRun) say("\nThis was a dry run. Nothing was written.");
  else if (written > 0) say(`\nWrote ${plural(written, "thread file")}. Review them, then commit.`);
}

type Match = Post | "skip" | undefined;
const isPost = (match: Match): boolean => match !== undefined && match !== "skip";

/**
 * Makes `postFor`, which finds the post for an imported thread: from the --map file, or else by matching.
 * `bySlug` collects the threads whose URL was not the post's, for the owner to look over.
 */
function postFinder(
  matcher: Matcher,
  map: ThreadMap | undefined,
): { postFor: (thread: OldThread) => Match; bySlug: Map<string, Post> } {
  const cache = new Map<OldThread, Match>();
  const bySlug = new Map<string, Post>();
  function find(thread: OldThread): Match {
    const mapped = map?.postFor(thread);
    if (mapped) return mapped;
    const { posts, isDoubtful } = matcher.candidates(thread);
    const post = posts.length === 1 ? posts[0] : undefined;
    if (post && isDoubtful) bySlug.set(thread.label, post);
    return post;
  }
  return {
    bySlug,
    postFor(thread) {
      if (!cache.has(thread)) cache.set(thread, find(thread));
      return cache.get(thread);
    },
  };
}
