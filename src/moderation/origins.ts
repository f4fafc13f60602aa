import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import type { Store } from "../ports/services.ts";
import { Records } from "../store/records.ts";

/** Where a published comment came from: its writer, its submission, and those of its edits. */
const OriginSchema = v.object({
  /** A hash of the secret in its writer's browser, or of their account on a network. */
  reader: v.optional(v.string()),
  /** The ids of those submissions, oldest first. */
  submissions: v.array(v.string()),
});
type Origin = v.InferOutput<typeof OriginSchema>;

const origins = new Records("origins", OriginSchema);

export async function originOf(store: Store, commentId: string): Promise<Origin> {
  return (await origins.get(store, hashOf(commentId))) ?? { reader: undefined, submissions: [] };
}

/** Adds the submission to its comment's origin. Called before it can reach git, so that a removal always finds it. */
export async function recordOrigin(store: Store, submission: Submission): Promise<void> {
  const { id, reader } = submission;
  await origins.update(store, hashOf(commentIdOf(submission)), (known) =>
    known?.submissions.includes(id)
      ? undefined
      : { reader, submissions: [...(known?.submissions ?? []), id] },
  );
}
