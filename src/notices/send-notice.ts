import { withoutSecrets } from "../comments/secret-warning.ts";
import { type Submission, warningsOf } from "../comments/submission.ts";
import type { Mail } from "../ports/mailer.ts";
import type { Services } from "../ports/services.ts";
import { readLook } from "../publishing/read-build.ts";
import type { Look } from "../render/look.ts";
import { digestMail, submissionMail, testMail, unstoredMail } from "./moderator-mails.ts";
import { confirmationMail, type Reply, replyMail } from "./reply-mails.ts";
import type { Subscription } from "./subscriptions.ts";

/** What a mail has to say. */
export type Notice =
  | { kind: "submission"; submission: Submission }
  | { kind: "unstored"; submission: Submission; cause: string }
  | { kind: "test" }
  | { kind: "digest"; submissions: Submission[]; more: number }
  | { kind: "confirmation"; subscription: Subscription; reply?: Reply }
  | { kind: "reply"; subscription: Subscription; reply: Reply };

export async function sendNotice(services: MailServices, notice: Notice): Promise<void> {
  await services.mailer.send(await compose(services, notice));
}

type MailServices = Pick<Services, "host" | "settings" | "site" | "mailer" | "forms">;

async function compose(services: MailServices, notice: Notice): Promise<Mail> {
  const { settings, forms } = services;
  // A password manager can put the token into a moderator's own comment.
  const shown = (submission: Submission): Submission =>
    withoutSecrets({ ...submission, notes: warningsOf(submission, services) }, settings.secrets);
  const lookFor = ({ post }: Subscription): Promise<Look> => readLook(services, post.locale);
  switch (notice.kind) {
    case "submission":
      return submissionMail(settings, shown(notice.submission));
    case "unstored":
      return unstoredMail(settings, shown(notice.submission), notice.cause, forms);
    case "test":
      return testMail(settings);
    case "digest":
      return digestMail(settings, notice.submissions.map(shown), notice.more);
    case "confirmation":
      return confirmationMail(
        settings,
        await lookFor(notice.subscription),
        notice.subscription,
        notice.reply,
      );
    case "reply":
      return replyMail(
        settings,
        await lookFor(notice.subscription),
        notice.subscription,
        notice.reply,
      );
  }
}
