import { report, tryTo } from "../../base/report.ts";
import type { Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";

export const TAKEN_FOR_SPAM = "The spam filter takes it for spam.";

/** If the filter is slow or down, the comment gets a note, and so waits whatever the rules say. */
export async function filtered(
  { spamFilter }: Services,
  draft: Submission,
): Promise<Pick<Submission, "notes" | "blockedFor">> {
  try {
    return {
      notes: draft.notes,
      blockedFor: (await spamFilter?.isSpam(draft)) ? TAKEN_FOR_SPAM : undefined,
    };
  } catch (error) {
    report("could not ask the spam filter", error);
    return { notes: [...draft.notes, "The spam filter could not be asked about it."] };
  }
}

export async function correctFilter(
  { spamFilter, later }: Services,
  submission: Submission,
  isSpam: boolean,
): Promise<void> {
  if (spamFilter)
    await later(
      tryTo(`tell ${spamFilter.name} of a mistake`, () => spamFilter.correct(submission, isSpam)),
    );
}
