import * as v from "valibot";
import { PostSchema } from "./posts.ts";
import { commentIdFrom } from "./thread.ts";

/** A warning for the moderator about a submission. `render/warnings.ts` has the text for each kind. */
export const NoteSchema = v.object({
  kind: v.picklist([
    "markupChanged",
    "notText",
    "notValid",
    "nameCut",
    "commentCut",
    "restCut",
    "noText",
    "unknownPost",
    "authorsName",
    "filterAway",
    "ruleLimit",
    "reworded",
    "sentAgain",
    "isEdit",
    "writtenElsewhere",
    "wentMissing",
    "restored",
    "lost",
    "blockedWord",
    "blockedSender",
    "spam",
    "tooLate",
    "nameRequired",
    "emailRequired",
    // The detail is the whole text: an error's message, or a note of an older format.
    "verbatim",
  ]),
  detail: v.optional(v.string()),
});
export type Note = v.InferOutput<typeof NoteSchema>;

/** Who decided on a submission: a moderator, an automatic rule or its writer. Only a moderator has a name. */
export const ActorSchema = v.object({
  kind: v.picklist(["moderator", "rule", "writer"]),
  name: v.optional(v.string()),
  /** Set if the owner did it in git, and Postbag only noticed. */
  byHand: v.optional(v.boolean()),
});
export type Actor = v.InferOutput<typeof ActorSchema>;

/**
 * A claim marks an approval that has begun and whose outcome is not recorded. Its commit to the thread
 * `file` may still land before the time `until`. After that, only the file can tell whether it did.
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

/** What every submission has, wherever it was written. */
const common = {
  /** The id is secret, because the moderation link is made from it. */
  id: v.string(),
  /** life-cycle.ts has every transition between these states. */
  status: v.picklist(["waiting", "blocked", "rejected", "approved", "removed", "deleted"]),
  sentAt: v.number(),
  /** The post's key. Until approval, it is whatever the reader's form sent. */
  path: v.string(),
  /** Missing when the post list did not have that path. */
  post: v.optional(PostSchema),
  name: v.string(),
  url: v.optional(v.string()),
  markdown: v.string(),
  html: v.string(),
  /** The end of a text that was too long. */
  overflow: v.optional(v.string()),
  /** The id of the comment that this one replies to. */
  parent: v.optional(v.string()),
  /** If the submission is an edit, the id of the published comment that it replaces. */
  replaces: v.optional(v.string()),
  /** The published comment's id, if that is not derived from the submission's id. */
  commentId: v.optional(v.string()),
  /** A hash of the secret in the sender's browser, or of their account on a network. */
  reader: v.optional(v.string()),
  notify: v.boolean(),
};

/** What has happened to a submission since it arrived. */
const history = {
  notes: v.array(NoteSchema),
  /** How often its writer has changed it while it waited. */
  revision: v.optional(v.number()),
  /** When its writer last edited or deleted it. */
  changedAt: v.optional(v.number()),
  restoredAt: v.optional(v.number()),
  claims: v.array(ClaimSchema),
  decision: v.optional(v.object({ ...ActorSchema.entries, at: v.number() })),
  blockedFor: v.optional(NoteSchema),
  /** The reply that the site's author wrote when approving it. */
  reply: v.optional(v.string()),
};

const absent = v.optional(v.never());

const FromForm = v.object({
  ...common,
  ...history,
  email: v.optional(v.string()),
  ip: v.optional(v.string()),
  /** The user agent and the referrer are for the spam filter, and are erased along with the IP address. */
  browser: v.optional(v.string()),
  referrer: v.optional(v.string()),
  /** The submission's id in the host's form service. */
  formId: v.optional(v.string()),
  source: absent,
});

const FromNetwork = v.object({
  ...common,
  ...history,
  ...v.entriesFromList(["email", "ip", "browser", "referrer", "formId"], absent),
  source: SourceSchema,
});

/** A comment or an edit as it was sent, which is kept privately with the decision on it. */
export const SubmissionSchema = v.union([FromForm, FromNetwork]);

export type Submission = v.InferOutput<typeof SubmissionSchema>;
export type Status = Submission["status"];
export type Decision = NonNullable<Submission["decision"]>;

export function commentIdOf(submission: Submission): string {
  return submission.replaces ?? submission.commentId ?? commentIdFrom(submission.id);
}
