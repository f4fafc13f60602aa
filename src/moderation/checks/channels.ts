import type { Channel } from "../../notices/channels.ts";
import { sendNotice, type Senders } from "../../notices/send-notice.ts";
import { good, warn, type Verdict } from "../../ports/findings.ts";
import { readBuildInfo } from "../../publishing/read-build.ts";

export async function checkMail(services: Senders, sendTest: boolean): Promise<Verdict> {
  const { settings } = services;
  if (!settings.hasMail) {
    return (await readBuildInfo(services)).replyMails
      ? warn(
          "There is no mail server, and the form still offers reply mails. Set the option replyMails to false.",
        )
      : good("There is no mail server, so notices go to the webhook alone.");
  }
  const addresses = settings.moderators.map(({ email }) => email).filter(Boolean);
  if (!sendTest || addresses.length === 0) {
    await services.mailer.check();
    return good("The SMTP server accepts the login.");
  }
  await sendNotice(services, { kind: "test" });
  return good(
    `A test mail went to ${addresses.join(", ")}. If it does not arrive, look among the spam.`,
  );
}

export async function checkWebhook(
  services: Senders,
  channel: Channel,
  sendTest: boolean,
): Promise<Verdict> {
  if (!sendTest) return good("It is set. Only sending a test can tell whether it works.");
  await sendNotice(services, { kind: "test" }, channel);
  return good("It took a test notice.");
}
