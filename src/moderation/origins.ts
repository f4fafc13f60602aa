import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import type { Store } from "../ports/services.ts";
import { Records } from "../store/records.ts";

/** The private record of where a published comment came from: who wrote it, and what they submitted. */
const OriginSchema = v.object({
  /** The writer, as a hash of the secret in their browser, or of their account on Mastodon or Bluesky. */
  reader: v.optional(v.string()),
  /** The ids of the submission with its first text, and of one for each edit, oldest first. */
  submissions: v.array(v.string()),
});
type Origin = v.InferOutput<typeof OriginSchema>;

const origins = new Records("origins", OriginSchema);

export async function originOf(store: Store, commentId: string): Promise<Origin> {
  return (await origins.get(store, hashOf(commentId))) ?? { reader: undefined, submissions: [] };
}

/** Adds the submission to its comment's origin. Call it before the commit, so that a removal always finds it. */
export async function linkToComment(store: Store, submission: Submission): Promise<void> {
  const { id, reader } = submission;
  await origins.update(store, hashOf(commentIdOf(submission)), (origin) => {
    const ids = origin?.submissions ?? [];
    return ids.includes(id) ? undefined : { reader, submissions: [...ids, id] };
  });
}
