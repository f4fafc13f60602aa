import * as v from "valibot";
import { NoteSchema } from "./note.ts";
import { PostSchema } from "./posts.ts";
import { commentIdFrom } from "./thread.ts";

/** Who has acted. Only a moderator can have a name. */
export const ActorSchema = v.object({
  kind: v.picklist(["moderator", "rule", "writer"]),
  name: v.optional(v.string()),
});
export type Actor = v.InferOutput<typeof ActorSchema>;

/**
 * An approval that has begun and whose end is not recorded. Until `until` its commit may still
 * land, and afterwards only the thread file can tell whether it did.
 */
const ClaimSchema = v.object({
  id: v.string(),
  path: v.string(),
  file: v.string(),
  until: v.number(),
  by: v.optional(ActorSchema, { kind: "moderator" }),
});
export type Claim = v.InferOutput<typeof ClaimSchema>;

/** Where a reply was written, if not on the site. */
const SourceSchema = v.object({
  network: v.string(),
  address: v.string(),
  handle: v.string(),
  writtenAt: v.number(),
  isOwner: v.boolean(),
});

export const SubmissionSchema = v.object({
  /** Secret: it is the moderation link. */
  id: v.string(),
  /** `life-cycle.ts` has every way from one to another. */
  status: v.picklist(["waiting", "blocked", "rejected", "approved", "removed", "deleted"]),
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
  /** What the browser said of itself and its page, kept as long as the IP address, for the spam filter. */
  browser: v.optional(v.string()),
  referrer: v.optional(v.string()),
  /** A hash of the secret in the sender's browser, or of their account on a network. */
  reader: v.optional(v.string()),
  /** How often its writer has changed it while it waited. */
  revision: v.optional(v.number()),
  /** When its writer last edited or deleted it. */
  changedAt: v.optional(v.number()),
  restoredAt: v.optional(v.number()),
  /** It is an edit of the published comment with this id. */
  replaces: v.optional(v.string()),
  source: v.optional(SourceSchema),
  /** For a reply from a network, whose comment takes its id from its address. */
  commentId: v.optional(v.string()),
  notify: v.boolean(),
  notes: v.array(NoteSchema),
  /** Its id in the host's form service. */
  formId: v.optional(v.string()),
  claims: v.array(ClaimSchema),
  decision: v.optional(v.object({ ...ActorSchema.entries, at: v.number() })),
  blockedFor: v.optional(NoteSchema),
  /** What the author answered when approving it. */
  reply: v.optional(v.string()),
});

export type Submission = v.InferOutput<typeof SubmissionSchema>;
export type Status = Submission["status"];
export type Decision = NonNullable<Submission["decision"]>;

export function commentIdOf(submission: Submission): string {
  return submission.replaces ?? submission.commentId ?? commentIdFrom(submission.id);
}
