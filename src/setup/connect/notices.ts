import { mailCheck, webhookChecks } from "../../checks/channels.ts";
import type { Finding } from "../../checks/findings.ts";
import { servicesFrom } from "../../services/from-settings.ts";
import { EMAIL } from "../../settings/value-formats.ts";
import { withLines } from "../plan.ts";
import type { NewSettings, Values } from "./destination.ts";
import { Stop, type Dialogue } from "./dialogue.ts";
import { mailServerFor, smtpUrlFor } from "./mail-servers.ts";
import { botTokenIn, findTelegramChat } from "./telegram.ts";

export const RECIPIENT_SETTINGS = ["POSTBAG_EMAIL", "POSTBAG_MODERATORS", "POSTBAG_WEBHOOK_URL"];
export const NOTICE_SETTINGS = ["POSTBAG_SMTP_URL", "POSTBAG_WEBHOOK_URL"];

/** Asks for the email address that gets notices of comments, if a mail server is set but no recipient is. */
export async function gatherRecipient(newSettings: NewSettings): Promise<void> {
  while (newSettings.has("POSTBAG_SMTP_URL") && !newSettings.has(...RECIPIENT_SETTINGS)) {
    const typed = await newSettings.context.dialogue.ask("Which address should hear of comments?");
    await newSettings.tryAnswers({ POSTBAG_EMAIL: typed }, () => Promise.resolve([]));
  }
}

/** Sends a test notice with the given mail or webhook settings, and asks for new settings if that fails. */
export async function checkGivenNotices(newSettings: NewSettings): Promise<void> {
  const { dialogue } = newSettings.context;
  if (dialogue.show(await sendTest(newSettings, {}))) return;
  if (!dialogue.mayAsk) throw new Stop("The test notice could not be sent. Nothing was changed.");
  await askForNotices(newSettings);
}

/** Asks for a mail account or a chat until a test notice is sent. Discards any that was entered before. */
export async function askForNotices(newSettings: NewSettings): Promise<void> {
  const { dialogue, given } = newSettings.context;
  const { changes } = newSettings;
  let email = changes.POSTBAG_EMAIL ?? newSettings.settings().moderators[0]?.email;
  const lastServerByEmail = new Map<string, string>();
  delete changes.POSTBAG_SMTP_URL;
  delete changes.POSTBAG_WEBHOOK_URL;
  if (!given.POSTBAG_EMAIL) delete changes.POSTBAG_EMAIL;
  dialogue.say("Postbag tells you of each comment by mail, from your own account, or in a chat.");
  for (;;) {
    email = await dialogue.ask("Your mail address, or the word chat:", email);
    const values = /^chat$/i.test(email)
      ? await askForChat(dialogue)
      : await askForMail(dialogue, email, lastServerByEmail);
    if (!values) continue;
    if (await newSettings.tryAnswers(values, () => sendTest(newSettings, values))) return;
  }
}

async function askForMail(
  dialogue: Dialogue,
  email: string,
  lastServerByEmail: Map<string, string>,
): Promise<Values | undefined> {
  if (!EMAIL.parse(email)) {
    dialogue.say("That is no mail address.", "bad");
    return undefined;
  }
  const provider = await mailServerFor(email);
  if (provider.advice) dialogue.say(provider.advice, provider.server ? "plain" : "bad");
  if (provider.advice && !provider.server) return undefined;
  let server = lastServerByEmail.get(email) ?? provider.server;
  // The owner is asked for the server if none is known, or if this address has failed before.
  if (!server || lastServerByEmail.has(email)) {
    dialogue.say(
      "Your provider's help names its SMTP server, such as smtp.example.org:465.\n" +
        "If the login is not your address, put it in front: login@smtp.example.org:465",
    );
    do server = await dialogue.ask("The SMTP server:", server);
    while (!server);
  }
  lastServerByEmail.set(email, server);
  const password = await dialogue.askSecret(`The password for ${server}:`);
  dialogue.hide("secret", encodeURIComponent(password));
  return { POSTBAG_EMAIL: email, POSTBAG_SMTP_URL: smtpUrlFor(server, email, password) };
}

async function askForChat(dialogue: Dialogue): Promise<Values | undefined> {
  const choices = `Telegram  a bot's token: send /newbot to https://t.me/BotFather
Slack     an incoming webhook's address: https://api.slack.com/apps
Discord   a webhook's address: the channel's settings → Integrations
ntfy      https://ntfy.sh/<a long random topic>, which you subscribe to`;
  dialogue.say(withLines("Any of these will do:", choices));
  const typed = await dialogue.askSecret("Paste the token or the address:");
  const token = botTokenIn(typed);
  const withScheme = typed.replace(/^(?=[\w.-]+\/)/, "https://");
  const url = token ? await findTelegramChat(dialogue, token) : withScheme;
  return url ? { POSTBAG_WEBHOOK_URL: url } : undefined;
}

async function sendTest(newSettings: NewSettings, tried: Values): Promise<Finding[]> {
  const settings = newSettings.settings(tried);
  const emptySite = { read: () => Promise.resolve(undefined) };
  const { host } = newSettings.destination;
  const senders = { ...servicesFrom(settings), host, site: emptySite };
  // A mail server that is already stored is a secret, which cannot be read back and tested from here.
  const mail = settings.smtpUrl ? [mailCheck(senders, true)] : [];
  return Promise.all([...mail, ...webhookChecks(senders, true)]);
}
