import { groupBy } from "../base/maps.ts";
import { Problem } from "../base/problem.ts";
import { cleanLine, plural } from "../base/text.ts";
import { fromClocksIn } from "../base/time.ts";
import type { OldComment } from "./old-comment.ts";

/* Import steps that need all of an archive's comments at once. Each step changes the comments in place. */

/** Skips the replies that the old system hid because it hid a comment above them. */
export function skipHiddenReplies(comments: OldComment[]): void {
  const repliesByKey = groupBy(comments, ({ hiddenWithKey }) => hiddenWithKey);
  const hidden = comments.filter(({ skip }) => skip);
  // The loop also visits the replies that it appends, and so reaches replies to replies.
  for (const { key } of hidden) {
    for (const reply of repliesByKey.get(key) ?? []) {
      if (reply.skip) continue;
      reply.skip = "under a comment that was hidden";
      hidden.push(reply);
    }
  }
}

/** Skips comments of all but the `chosen` site. With no choice, throws if several sites have matching posts. */
export function skipOtherSites(
  comments: OldComment[],
  chosen: string | undefined,
  fitsPost: (comment: OldComment) => boolean,
): void {
  const withSite = comments.filter(({ site }) => site);
  const sites = groupBy(withSite, ({ site = "" }) => site);
  if (chosen !== undefined) {
    if (!sites.has(chosen)) askForSite(`The export has no site “${chosen}”.`, sites);
    for (const comment of comments) if (comment.site !== chosen) comment.skip ??= "of another site";
  } else if (sites.size > 1) {
    const sitesThatFit = [...sites.values()].filter((group) => group.some(fitsPost));
    if (sitesThatFit.length > 1)
      askForSite("The export has several sites whose pages fit your posts.", sites);
  }
}

function askForSite(cause: string, sites: Map<string, OldComment[]>): never {
  const remedy =
    sites.size > 0
      ? "Choose one of these with --site NAME:"
      : "It names none, so leave --site out.";
  const siteLines = [...sites].map(
    ([name, group]) => `  ${cleanLine(name)} (${plural(group.length, "comment")})`,
  );
  throw new Problem([cause, remedy, ...siteLines, "Nothing was written."].join("\n"));
}

/** Reads the dates that have no time zone as local time in `timeZone`. Returns notes for the summary. */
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
