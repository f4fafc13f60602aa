import type { Mail } from "../ports/notices.ts";
import { readLook } from "../publishing/read-build.ts";
import type { Channel } from "./channels.ts";
import {
  digestMail,
  goneMail,
  submissionMail,
  testMail,
  undeliveredMail,
  unstoredMail,
} from "./moderator-mails.ts";
import { withWarnings, type Notice, type Senders } from "./notice-types.ts";
import { confirmationMail, replyMail } from "./reply-mails.ts";
import { payloadOf } from "./webhook-payloads.ts";

/** A reader's goes by mail, whatever the channel. */
export async function sendNotice(
  services: Senders,
  notice: Notice,
  channel?: Channel,
): Promise<void> {
  if (channel?.webhook && !("subscription" in notice))
    await services.webhook(channel.webhook, payloadOf(services, notice));
  else await services.mailer.send(await mailOf(services, notice));
}

async function mailOf(services: Senders, notice: Notice): Promise<Mail> {
  const { settings, forms } = services;
  switch (notice.kind) {
    case "submission":
      return submissionMail(settings, withWarnings(services, notice.submission));
    case "unstored":
      return unstoredMail(settings, withWarnings(services, notice.submission), notice.cause, forms);
    case "gone":
      return goneMail(settings, notice.replies);
    case "undelivered":
      return undeliveredMail(settings, notice.text);
    case "test":
      return testMail(settings);
    case "digest":
      return digestMail(
        settings,
        notice.submissions.map((one) => withWarnings(services, one)),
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
