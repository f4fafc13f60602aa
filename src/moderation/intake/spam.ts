import { logError, tryTo } from "../../base/problem.ts";
import { blocked, withNotes } from "../../comments/life-cycle.ts";
import type { Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";

/*
 * Asks the site's spam filter, if it has one, about submissions. The filter is never sent a submission with a
 * `source`, which is a reply from Mastodon or Bluesky, because its writer never came to the site.
 */

/** Blocks the draft if it is spam. If the filter fails, the draft gets a note, which holds it for a moderator. */
export async function withSpamVerdict(services: Services, draft: Submission): Promise<Submission> {
  if (draft.source) return draft;
  try {
    const isSpam = await services.spamFilter?.isSpam(draft);
    return isSpam ? blocked(draft, { kind: "spam" }) : draft;
  } catch (error) {
    logError("could not ask the spam filter", error);
    return withNotes(draft, { kind: "filterAway" });
  }
}

/** Tells the filter that its verdict was wrong. `isSpam` is the right verdict. */
export async function reportWrongVerdict(
  { spamFilter, inBackground }: Services,
  submission: Submission,
  isSpam: boolean,
): Promise<void> {
  if (!spamFilter || submission.source) return;
  const task = `tell ${spamFilter.name} of a mistake`;
  await inBackground(tryTo(task, () => spamFilter.correct(submission, isSpam)));
}
