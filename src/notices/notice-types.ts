import type { Comment } from "../comments/comment.ts";
import type { Post } from "../comments/posts.ts";
import { withoutSecrets } from "../comments/secret-warning.ts";
import type { Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { warningsOf } from "../render/warnings.ts";
import type { GoneReply } from "../store/gone-replies.ts";
import type { Subscription } from "./subscriptions.ts";

/** A lasting fault: notices are undelivered, or the checkout of `postbag serve` is not in step with its remote. */
export type Alert = { kind: "undelivered" | "unsynced"; text: string };

/** The published comment that a submission answers. `comment` is its HTML. */
export type Parent = { name: string; comment: string };

export type ModeratorsNotice =
  | { kind: "submission"; submission: Submission; parent?: Parent }
  | { kind: "unstored"; submission: Submission; cause: string }
  | { kind: "gone"; replies: GoneReply[] }
  | { kind: "lost"; count: number }
  | Alert
  | { kind: "test" }
  | { kind: "digest"; submissions: Submission[]; more: number };

/** A "confirmation" asks a reader to confirm a subscription. It quotes any reply sent with the approval. */
export type ReadersNotice =
  | { kind: "confirmation"; subscription: Subscription; reply?: PublishedReply }
  | { kind: "reply"; subscription: Subscription; reply: PublishedReply };

export type PublishedReply = Comment & { post: Post; markdown: string };

/** The content of a mail or a webhook message, before it is worded. */
export type Notice = ModeratorsNotice | ReadersNotice;

/** The services that are needed to send a notice. */
export type Senders = Pick<Services, "host" | "settings" | "site" | "mailer" | "webhook" | "forms">;

export type WithWarnings = Submission & { warnings: string[] };

/** Adds warnings for the moderator, and redacts secrets: a password manager can put a token into a comment. */
export function withWarnings(services: Senders, submission: Submission): WithWarnings {
  const warnings = warningsOf(submission, services);
  return withoutSecrets({ ...submission, warnings }, services.settings.secrets);
}
