import { logError, tryTo } from "../../base/problem.ts";
import { blocked, withNotes } from "../../comments/life-cycle.ts";
import type { Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";

/* The filter hears nothing of a reply from a network, whose writer never came to the site. */

/** If the filter is slow or down, the comment gets a note, and so waits whatever the rules say. */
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

export async function correctFilter(
  { spamFilter, inBackground }: Services,
  submission: Submission,
  isSpam: boolean,
): Promise<void> {
  if (!spamFilter || submission.source) return;
  const what = `tell ${spamFilter.name} of a mistake`;
  await inBackground(tryTo(what, () => spamFilter.correct(submission, isSpam)));
}
