import type { Comment } from "../comments/comment.ts";
import type { Post } from "../comments/posts.ts";
import { withoutSecrets } from "../comments/secret-warning.ts";
import type { Submission } from "../comments/submission.ts";
import type { Services } from "../ports/services.ts";
import { warningsOf } from "../render/warnings.ts";
import type { GoneReply } from "../store/gone-replies.ts";
import type { Subscription } from "./subscriptions.ts";

export type ModeratorsNotice =
  | { kind: "submission"; submission: Submission }
  | { kind: "unstored"; submission: Submission; cause: string }
  | { kind: "gone"; replies: GoneReply[] }
  | { kind: "undelivered"; text: string }
  | { kind: "test" }
  | { kind: "digest"; submissions: Submission[]; more: number };

/** A confirmation has the author's reply, if that came with the approval. */
export type ReadersNotice =
  | { kind: "confirmation"; subscription: Subscription; reply?: PublishedReply }
  | { kind: "reply"; subscription: Subscription; reply: PublishedReply };

export type PublishedReply = Comment & { post: Post; markdown: string };

/** What a mail or a webhook has to say. */
export type Notice = ModeratorsNotice | ReadersNotice;

export type Senders = Pick<Services, "host" | "settings" | "site" | "mailer" | "webhook" | "forms">;

export type WithWarnings = Submission & { warnings: string[] };

/** It also takes secrets out: a password manager can put the token into a moderator's own comment. */
export function withWarnings(services: Senders, submission: Submission): WithWarnings {
  const warnings = warningsOf(submission, services);
  return withoutSecrets({ ...submission, warnings }, services.settings.secrets);
}
