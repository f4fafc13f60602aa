import * as v from "valibot";
import { tryTo } from "../base/concurrency.ts";
import { commentIdFrom, isRandomId } from "../base/ids.ts";
import { Problem } from "../base/problem.ts";
import { postKey, PostSchema } from "../comments/posts.ts";
import { Records, stamp } from "./records.ts";
import type { Services, Store } from "./services.ts";

/**
 * An approval that has begun and whose end is not recorded. Until `until` its commit may still
 * land, and afterwards only the thread file can tell whether it did.
 */
const ClaimSchema = v.object({
  id: v.string(),
  path: v.string(),
  file: v.string(),
  until: v.number(),
});
export type Claim = v.InferOutput<typeof ClaimSchema>;

const SubmissionSchema = v.object({
  /** Secret: it is the moderation link. */
  id: v.string(),
  status: v.picklist(["waiting", "approved", "rejected", "blocked"]),
  sentAt: v.number(),
  /** As the reader's form gave it, until approval. */
  path: v.string(),
  /** Missing when the post list did not have that path. */
  post: v.optional(PostSchema),
  name: v.string(),
  url: v.optional(v.string()),
  markdown: v.string(),
  html: v.string(),
  overflow: v.optional(v.string()),
  parent: v.optional(v.string()),
  email: v.optional(v.string()),
  ip: v.optional(v.string()),
  notify: v.boolean(),
  notes: v.array(v.string()),
  /** Its id in Netlify Forms. */
  formId: v.optional(v.string()),
  claims: v.array(ClaimSchema),
  decision: v.optional(
    v.object({ at: v.number(), by: v.optional(v.string()), byRule: v.optional(v.boolean()) }),
  ),
  /** Which rule set it aside. */
  blockedFor: v.optional(v.string()),
  /** What the author answered when approving it. */
  reply: v.optional(v.string()),
});
export type Submission = v.InferOutput<typeof SubmissionSchema>;
export type Status = Submission["status"];

export const submissions = new Records("submissions/", SubmissionSchema);

/**
 * An index of submissions, with all that sorting and filtering need in the keys. A mark is
 * written before its submission changes, so a crash can leave one too many but never one too few.
 */
export const queue = new Records("queue/", v.object({ markedAt: v.number() }));

export function markOf({ status, decision, sentAt, path, id }: Submission): string {
  return `${status}/${stamp(decision?.at ?? sentAt)}-${postKey(path)}-${id}`;
}

export function mark(store: Store, submission: Submission): Promise<void> {
  return queue.set(store, markOf(submission), { markedAt: Date.now() });
}

export function commentIdOf(submission: Submission): string {
  return commentIdFrom(submission.id);
}

export async function findSubmission(store: Store, id: string): Promise<Submission> {
  const submission = isRandomId(id) ? await submissions.get(store, id) : undefined;
  if (submission) return submission;
  throw new Problem("There is no such comment. Check that the link or id is whole.", 404);
}

export async function forgetForm({ forms }: Services, id: string | undefined): Promise<void> {
  if (forms && id) await tryTo("delete a submission from Netlify Forms", () => forms.delete(id));
}
