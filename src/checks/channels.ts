import { channelsOf, MAIL } from "../notices/channels.ts";
import { sendNotice } from "../notices/deliver.ts";
import type { Senders } from "../notices/notice-types.ts";
import type { Host, Verdict } from "../ports/services.ts";
import { readBuildInfo } from "../publishing/read-build.ts";
import { moderatorEmails, type Settings } from "../settings/settings.ts";
import { bad, findingOf, good, ifPossible, warn, type Finding } from "./findings.ts";

/* Checks the channels by which moderators are notified: mail and webhooks. A finding is a check's result. */

export function isAboutChannel({ check }: Finding, settings: Settings): boolean {
  return check === MAIL || channelsOf(settings).some(({ name }) => name === check);
}

export async function mailCheck(services: Senders, sendTest: boolean): Promise<Finding> {
  const { smtpUrl, hasMail } = services.settings;
  const canCheck = smtpUrl || !hasMail;
  const finding = await ifPossible(canCheck, MAIL, () => checkMail(services, sendTest));
  return withHostWarning(services.host, smtpUrl, finding);
}

export function webhookChecks(services: Senders, sendTest: boolean): Promise<Finding>[] {
  const webhookChannels = channelsOf(services.settings).filter(({ webhook }) => webhook);
  return webhookChannels.map(async (channel) => {
    const finding = await findingOf(channel.name, async () => {
      if (!sendTest) return good("It is set. Only sending a test can tell whether it works.");
      await sendNotice(services, { kind: "test" }, channel);
      return good("It took a test notice.");
    });
    return withHostWarning(services.host, channel.webhook, finding);
  });
}

/** Adds the host's warning, if it has one, that it may be unable to reach this SMTP or webhook URL. */
function withHostWarning(host: Host, address: string | undefined, finding: Finding): Finding {
  const url = URL.parse(address ?? "");
  const warning = url && host.warningFor?.(url);
  if (!warning) return finding;
  const verdict = finding.tone === "bad" ? bad : warn;
  return { ...finding, ...verdict(`${finding.text}\n${warning}`) };
}

async function checkMail(services: Senders, sendTest: boolean): Promise<Verdict> {
  const { settings } = services;
  if (!settings.hasMail) {
    const { replyMails } = await readBuildInfo(services);
    if (!replyMails) return good("There is no mail server, so notices go to the webhook alone.");
    return warn(
      "There is no mail server, and the form still offers reply mails. Set the option replyMails to false.",
    );
  }
  const addresses = moderatorEmails(settings);
  if (!sendTest || addresses.length === 0) {
    const { hasLogin } = await services.mailer.check();
    const accepted = hasLogin ? "accepts the login" : "needs no login";
    return good(`The SMTP server ${accepted}. Only sending a test can tell whether mail arrives.`);
  }
  await sendNotice(services, { kind: "test" });
  const to = addresses.join(", ");
  return good(`A test mail went to ${to}. If it does not arrive, look among the spam.`);
}
