import type { Services } from "../ports/services.ts";
import type { Settings } from "../settings/settings.ts";
import { akismetFilter } from "./akismet.ts";
import { getJson } from "./public-api.ts";
import { smtpMailer, type Connector } from "./smtp.ts";
import { postToWebhook } from "./webhook.ts";

/** The services that are the same on every host. */
export function servicesFrom(
  settings: Settings,
  connector?: Connector,
): Pick<Services, "settings" | "mailer" | "webhook" | "getJson" | "spamFilter"> {
  return {
    settings,
    mailer: smtpMailer(settings, connector),
    webhook: postToWebhook,
    getJson,
    spamFilter: settings.akismet && akismetFilter(settings.akismet, settings),
  };
}
