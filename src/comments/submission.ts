import * as v from "valibot";
import { isoDate } from "../base/time.ts";
import { PostSchema } from "./posts.ts";
import { secretWarning, type SecretGuard } from "./secret-warning.ts";
import { commentIdFrom, type Thread } from "./thread.ts";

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

export const SubmissionSchema = v.object({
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
  /** The browser's name for itself, kept as long as the IP address, for the spam filter. */
  browser: v.optional(v.string()),
  /** A hash of the secret in the sender's browser. */
  reader: v.optional(v.string()),
  /** Its sender was a known reader when it came. Becoming one later publishes nothing. */
  isTrusted: v.optional(v.boolean()),
  /** How often its writer has changed it while it waited. */
  revision: v.optional(v.number()),
  /** It is an edit of the published comment with this id. */
  replaces: v.optional(v.string()),
  notify: v.boolean(),
  notes: v.array(v.string()),
  /** Its id in the host's form service. */
  formId: v.optional(v.string()),
  claims: v.array(ClaimSchema),
  decision: v.optional(
    v.object({
      at: v.number(),
      by: v.optional(v.string()),
      byRule: v.optional(v.boolean()),
      byReader: v.optional(v.boolean()),
    }),
  ),
  /** Which rule set it aside. */
  blockedFor: v.optional(v.string()),
  /** What the author answered when approving it. */
  reply: v.optional(v.string()),
});

export type Submission = v.InferOutput<typeof SubmissionSchema>;

export type Status = Submission["status"];

export function commentIdOf(submission: Submission): string {
  return submission.replaces ?? commentIdFrom(submission.id);
}

/** All that a moderator should know before approving. */
export function warningsOf(
  { notes, name, url, markdown }: Submission,
  guard: SecretGuard,
): string[] {
  const secret = secretWarning([name, url, markdown].join("\n"), guard);
  return secret ? [...notes, secret] : notes;
}

/** Whether an approval of it has reached this thread. */
export function isIn({ entries }: Thread, submission: Submission): boolean {
  const entry = entries.get(commentIdOf(submission));
  return submission.replaces ? entry?.edited === isoDate(submission.sentAt) : entry !== undefined;
}
