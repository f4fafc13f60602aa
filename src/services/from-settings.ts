import { jsonOrNothing } from "../base/json.ts";
import { SECOND } from "../base/time.ts";
import type { GetJson, Services } from "../ports/services.ts";
import type { Settings } from "../settings/settings.ts";
import { akismetFilter } from "./akismet.ts";
import { smtpMailer, type Connector } from "./smtp.ts";
import { postToWebhook } from "./webhook.ts";

/** The services that are the same on every host. */
export function servicesFrom(
  settings: Settings,
  connector?: Connector,
): Pick<Services, "settings" | "mailer" | "webhook" | "getJson" | "spamFilter"> {
  const mailer = smtpMailer(settings, connector);
  const spamFilter = settings.akismet && akismetFilter(settings.akismet, settings);
  return { settings, mailer, webhook: postToWebhook, getJson, spamFilter };
}

const getJson: GetJson = async (address) => {
  const response = await fetch(address, {
    headers: { accept: "application/json", "user-agent": "Postbag/1" },
    redirect: "manual",
    signal: AbortSignal.timeout(8 * SECOND),
  });
  return { status: response.status, body: jsonOrNothing(await response.text()) };
};
