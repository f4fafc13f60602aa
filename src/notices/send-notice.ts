import { withoutSecrets } from "../comments/secret-warning.ts";
import type { Submission } from "../comments/submission.ts";
import type { Mail } from "../ports/notices.ts";
import type { Services } from "../ports/services.ts";
import type { Brief } from "../ports/webhook.ts";
import { readLook } from "../publishing/read-build.ts";
import { warningsOf } from "../render/warnings.ts";
import type { GoneReply } from "../store/gone-replies.ts";
import type { Channel } from "./channels.ts";
import {
  digestMail,
  goneMail,
  submissionMail,
  testMail,
  undeliveredMail,
  unstoredMail,
  type Shown,
} from "./moderator-mails.ts";
import { confirmationMail, replyMail, type Reply } from "./reply-mails.ts";
import type { Subscription } from "./subscriptions.ts";
import {
  digestBrief,
  goneBrief,
  submissionBrief,
  testBrief,
  undeliveredBrief,
} from "./webhook-payloads.ts";

export type ModeratorsNotice =
  | { kind: "submission"; submission: Submission }
  | { kind: "unstored"; submission: Submission; cause: string }
  | { kind: "gone"; replies: GoneReply[] }
  | { kind: "undelivered"; text: string }
  | { kind: "test" }
  | { kind: "digest"; submissions: Submission[]; more: number };

/** What a mail or a webhook has to say. */
export type Notice =
  | ModeratorsNotice
  | { kind: "confirmation"; subscription: Subscription; reply?: Reply }
  | { kind: "reply"; subscription: Subscription; reply: Reply };

/** A reader's goes by mail, whatever the channel. */
export async function sendNotice(
  services: Senders,
  notice: Notice,
  channel?: Channel,
): Promise<void> {
  if (channel?.webhook && !("subscription" in notice))
    await services.webhook(channel.webhook, briefOf(services, notice));
  else await services.mailer.send(await compose(services, notice));
}

export type Senders = Pick<Services, "host" | "settings" | "site" | "mailer" | "webhook" | "forms">;

/** A password manager can put the token into a moderator's own comment. */
function shown(services: Senders, submission: Submission): Shown {
  const warnings = warningsOf(submission, services);
  return withoutSecrets({ ...submission, warnings }, services.settings.secrets);
}

function briefOf(services: Senders, notice: ModeratorsNotice): Brief {
  const { settings } = services;
  if (notice.kind === "test") return testBrief(settings);
  if (notice.kind === "gone") return goneBrief(settings, notice.replies);
  if (notice.kind === "undelivered") return undeliveredBrief(settings, notice.text);
  if (notice.kind === "digest")
    return digestBrief(settings, notice.submissions.length + notice.more);
  return submissionBrief(
    settings,
    shown(services, notice.submission),
    notice.kind === "submission",
  );
}

async function compose(services: Senders, notice: Notice): Promise<Mail> {
  const { settings, forms } = services;
  switch (notice.kind) {
    case "submission":
      return submissionMail(settings, shown(services, notice.submission));
    case "unstored":
      return unstoredMail(settings, shown(services, notice.submission), notice.cause, forms);
    case "gone":
      return goneMail(settings, notice.replies);
    case "undelivered":
      return undeliveredMail(settings, notice.text);
    case "test":
      return testMail(settings);
    case "digest":
      return digestMail(
        settings,
        notice.submissions.map((one) => shown(services, one)),
        notice.more,
      );
    case "confirmation":
    case "reply": {
      const { kind, subscription, reply } = notice;
      const look = await readLook(services, subscription.post.locale);
      return kind === "reply"
        ? replyMail(settings, look, subscription, reply)
        : confirmationMail(settings, look, subscription, reply);
    }
  }
}
