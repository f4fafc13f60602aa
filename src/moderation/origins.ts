import * as v from "valibot";
import { digest } from "../base/ids.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import type { Store } from "../ports/store.ts";
import { Records } from "../store/records.ts";

/** Where a published comment came from: its writer, its submission, and those of its edits. */
const OriginSchema = v.pipe(
  v.object({
    reader: v.optional(v.string()),
    /** Oldest first. */
    submissions: v.optional(v.array(v.string())),
    /** Format 2 kept only the latest edit. */
    edit: v.optional(v.string()),
  }),
  v.transform(({ reader, edit, submissions = edit ? [edit] : [] }) => ({ reader, submissions })),
);
type Origin = v.InferOutput<typeof OriginSchema>;

const origins = new Records("writers/", OriginSchema);

export async function originOf(store: Store, commentId: string): Promise<Origin> {
  return (await origins.get(store, digest(commentId))) ?? { reader: undefined, submissions: [] };
}

/** Before a submission can reach git, so that a removal always finds it. Safe to repeat. */
export async function noteOrigin(store: Store, submission: Submission): Promise<void> {
  const { id, reader } = submission;
  await origins.update(store, digest(commentIdOf(submission)), (known) =>
    known?.submissions.includes(id)
      ? undefined
      : { reader, submissions: [...(known?.submissions ?? []), id] },
  );
}
