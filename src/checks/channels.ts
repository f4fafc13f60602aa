import { channelsOf, MAIL, type Channel } from "../notices/channels.ts";
import { sendNotice, type Senders } from "../notices/send-notice.ts";
import { readBuildInfo } from "../publishing/read-build.ts";
import { moderatorAddresses } from "../settings/settings.ts";
import { findingOf, good, ifPossible, warn, type Finding, type Verdict } from "./findings.ts";

/** One for mail, and one for each webhook. */
export function channelChecks(services: Senders, sendTest: boolean): Promise<Finding>[] {
  const { host, settings } = services;
  function withDoubt(address: string | undefined, finding: Finding): Finding {
    const url = URL.parse(address ?? "");
    const doubt = url && host.doubtAbout?.(url);
    if (!doubt) return finding;
    const tone = finding.tone === "bad" ? "bad" : "warn";
    return { ...finding, tone, text: `${finding.text}\n${doubt}` };
  }
  const mail = ifPossible(settings.smtpUrl || !settings.hasMail, MAIL, () =>
    checkMail(services, sendTest),
  );
  const webhooks = channelsOf(settings)
    .filter(({ webhook }) => webhook)
    .map(async (channel) =>
      withDoubt(
        channel.webhook,
        await findingOf(channel.name, () => checkWebhook(services, channel, sendTest)),
      ),
    );
  return [mail.then((finding) => withDoubt(settings.smtpUrl, finding)), ...webhooks];
}

async function checkMail(services: Senders, sendTest: boolean): Promise<Verdict> {
  const { settings } = services;
  if (!settings.hasMail) {
    return (await readBuildInfo(services)).replyMails
      ? warn(
          "There is no mail server, and the form still offers reply mails. Set the option replyMails to false.",
        )
      : good("There is no mail server, so notices go to the webhook alone.");
  }
  const addresses = moderatorAddresses(settings);
  if (!sendTest || addresses.length === 0) {
    const { hasLogin } = await services.mailer.check();
    const accepted = hasLogin ? "accepts the login" : "needs no login";
    return good(`The SMTP server ${accepted}. Only sending a test can tell whether mail arrives.`);
  }
  await sendNotice(services, { kind: "test" });
  return good(
    `A test mail went to ${addresses.join(", ")}. If it does not arrive, look among the spam.`,
  );
}

async function checkWebhook(
  services: Senders,
  channel: Channel,
  sendTest: boolean,
): Promise<Verdict> {
  if (!sendTest) return good("It is set. Only sending a test can tell whether it works.");
  await sendNotice(services, { kind: "test" }, channel);
  return good("It took a test notice.");
}
