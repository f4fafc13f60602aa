import * as v from "valibot";
import { mapConcurrent } from "../base/concurrency.ts";
import { hashOf } from "../base/ids.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import type { Store } from "../ports/services.ts";
import { Index, Records } from "../store/records.ts";
import { submissions } from "../store/submissions.ts";

/** The private record of where a published comment came from: who wrote it, and what they submitted. */
const OriginSchema = v.object({
  /** The writer, as a hash of the secret in their browser, or of their account on Mastodon or Bluesky. */
  reader: v.optional(v.string()),
  /** The ids of the submission with its first text, and of one for each edit, oldest first. */
  submissions: v.array(v.string()),
});
type Origin = v.InferOutput<typeof OriginSchema>;

export const origins = new Records("origins", OriginSchema);

/** An index of the comments that Postbag knows git not to have. It takes all others with an origin to be there. */
export const absentComments = new Index("absentComments");

export function markAbsent(store: Store, commentId: string): Promise<void> {
  return absentComments.add(store, hashOf(commentId));
}

export function markPresent(store: Store, commentId: string): Promise<void> {
  return absentComments.delete(store, hashOf(commentId));
}

/** Finds the submission with a comment's first text. `name` is the hash of the comment's id. */
export async function firstSubmission(store: Store, name: string): Promise<Submission | undefined> {
  const ids = (await origins.get(store, name))?.submissions ?? [];
  const found = await mapConcurrent(ids, (id) => submissions.get(store, id));
  return found.find((submission) => submission && !submission.replaces);
}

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
