import { logError, tryTo } from "../../base/problem.ts";
import { blocked, withNotes } from "../../comments/life-cycle.ts";
import type { Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";

/* The spam filter is never sent a reply from Mastodon or Bluesky (a `source`): its writer never came to the site. */

/** Blocks the draft if it is spam. If the filter fails, the draft gets a note, which holds it for a moderator. */
export async function withSpamVerdict(
  { spamFilter }: Services,
  draft: Submission,
): Promise<Submission> {
  if (draft.source) return draft;
  try {
    return (await spamFilter?.isSpam(draft)) ? blocked(draft, { kind: "spam" }) : draft;
  } catch (error) {
    logError("could not ask the spam filter", error);
    return withNotes(draft, { kind: "filterAway" });
  }
}

/** Tells the filter that its verdict was wrong. */
export async function reportWrongVerdict(
  { spamFilter, inBackground }: Services,
  submission: Submission,
  isSpam: boolean,
): Promise<void> {
  if (!spamFilter || submission.source) return;
  const what = `tell ${spamFilter.name} of a mistake`;
  await inBackground(tryTo(what, () => spamFilter.correct(submission, isSpam)));
}
