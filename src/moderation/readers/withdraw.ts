import type { Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import type { Actor } from "../log.ts";
import { eraseText, markOf } from "../queue.ts";
import { reject } from "../reject.ts";

export const READER: Actor = { name: "The reader", isReader: true };

/** For what its writer has deleted. */
export async function withdrawAndErase(services: Services, submission: Submission): Promise<void> {
  const outcome =
    submission.status === "waiting"
      ? await reject(services, READER, { id: submission.id })
      : { submission };
  if ("problem" in outcome) throw outcome.problem;
  await eraseText(services.store, markOf(outcome.submission));
}
