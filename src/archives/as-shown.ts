import { groupBy } from "../base/maps.ts";
import { Problem } from "../base/problem.ts";
import { cleanLine, plural } from "../base/text.ts";
import { fromClocksIn } from "../base/time.ts";
import type { OldComment } from "./old-comment.ts";

/* What can be settled only with the whole archive at hand. Each changes the comments in place. */

export function skipHiddenReplies(comments: OldComment[]): void {
  const below = groupBy(comments, ({ shownUnderKey }) => shownUnderKey);
  const hidden = comments.filter(({ skip }) => skip);
  // The list grows as it is gone through.
  for (const { key } of hidden) {
    for (const reply of below.get(key) ?? []) {
      if (reply.skip) continue;
      reply.skip = "under a comment that was hidden";
      hidden.push(reply);
    }
  }
}

/** One export can hold several sites. If more than one has threads that fit posts here, the owner must choose. */
export function skipOtherSites(
  comments: OldComment[],
  chosen: string | undefined,
  fitsPost: (comment: OldComment) => boolean,
): void {
  const sites = groupBy(
    comments.filter(({ site }) => site),
    ({ site = "" }) => site,
  );
  const listed = [...sites].map(
    ([name, some]) => `  ${cleanLine(name)} (${plural(some.length, "comment")})`,
  );
  const isShared =
    sites.size > 1 && [...sites.values()].filter((some) => some.some(fitsPost)).length > 1;
  if (chosen === undefined ? isShared : !sites.has(chosen)) {
    const cause =
      chosen === undefined
        ? "The export has several sites whose pages fit your posts."
        : `The export has no site “${chosen}”.`;
    const remedy =
      listed.length > 0
        ? ["Choose one of these with --site NAME:", ...listed]
        : ["It names none, so leave --site out."];
    throw new Problem([cause, ...remedy, "Nothing was written."].join("\n"));
  }
  for (const comment of comments) {
    if (chosen !== undefined && comment.site !== chosen) comment.skip ??= "of another site";
  }
}

/** Gives what the summary should say of dates with no zone. */
export function applyTimeZone(comments: OldComment[], timeZone: string | undefined): string[] {
  const local = comments.filter(({ lacksZone, skip }) => lacksZone && !skip);
  if (local.length === 0) return [];
  const count = `${plural(local.length, "date")} with no time zone`;
  if (!timeZone) {
    return [
      `${count}: read as UTC. If the old server kept local time, name its zone, as in --time-zone Asia/Shanghai. ` +
        `A second import does not change the dates of comments that are already in.`,
    ];
  }
  const trueTimeOf = fromClocksIn(timeZone);
  for (const comment of local) comment.time &&= trueTimeOf(comment.time);
  return [`${count}: read in ${timeZone}.`];
}
