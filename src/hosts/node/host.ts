import type { Host } from "../../ports/services.ts";
import { SettingsReader, type Environment } from "../../settings/reader.ts";
import { readAkismet, readSettings, type Settings } from "../../settings/settings.ts";

/** Describes the owner's own server, as `postbag serve` runs it, to the rest of Postbag. */
export const OWN_SERVER: Host = {
  skipTag: "[skip ci]",
  settingsAdvice: "Settings are environment variables, or lines of the file given as --settings.",
  trialAdvice: {
    refused:
      "Check that the proxy passes POST requests on, and that this machine has not used up --limit.",
    lost: "Check that URL leads to this server, and to no other.",
  },
  proxyAdvice:
    "Have your proxy add to X-Forwarded-For, and set --proxies to the number of proxies in front of Postbag.",
  secretInCommentAdvice:
    "Your git host may refuse a push that holds it. Take it out before approving.",
};

export function readServerSettings(environment: Environment): Settings {
  const read = new SettingsReader(environment);
  const akismet = readAkismet(read);
  return { ...readSettings(read, { deploysPerMonth: Infinity }), akismet };
}
