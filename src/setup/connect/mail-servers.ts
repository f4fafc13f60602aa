import dns from "node:dns/promises";
import wellKnown from "nodemailer/lib/well-known";
import { withTimeout } from "../../base/concurrency.ts";
import { SECOND } from "../../base/time.ts";

export interface MailServer {
  /** As `host:port`. There is none where the provider takes no password over SMTP. */
  server?: string;
  advice?: string;
}

const appPassword = (provider: string, where: string): string =>
  `${provider} needs an app password, not the one that you sign in with. Make one at\n${where}`;

const NO_PASSWORDS = "Use another account, a sending service or a chat.";

/** Each by its name in nodemailer's list, and by the domain of its servers for incoming mail. */
const PROVIDERS = [
  {
    name: "Gmail",
    mx: /\.google(mail)?\.com$/,
    advice: appPassword("Google", "https://myaccount.google.com/apppasswords"),
  },
  {
    name: "iCloud",
    mx: /\.icloud\.com$/,
    advice: appPassword("iCloud", "https://account.apple.com, under Sign-In and Security"),
  },
  {
    name: "FastMail",
    mx: /\.messagingengine\.com$/,
    advice: appPassword("Fastmail", "https://app.fastmail.com/settings/security"),
  },
  {
    name: "Yahoo",
    mx: /\.am0\.yahoodns\.net$/,
    advice: appPassword("Yahoo", "https://login.yahoo.com/account/security"),
  },
  {
    name: "Proton",
    mx: /\.protonmail\.ch$/,
    advice:
      "Proton sends over SMTP only on a paid plan. The password is an SMTP token from its settings.",
  },
  {
    name: "Hotmail",
    mx: /\.olc\.protection\.outlook\.com$/,
    advice: `Outlook.com takes no passwords over SMTP. ${NO_PASSWORDS}`,
  },
  {
    name: "Outlook365",
    mx: /\.mail\.protection\.outlook\.com$/,
    advice: `Microsoft 365 may take no passwords over SMTP. If it refuses: ${NO_PASSWORDS}`,
  },
];

/** By the address's domain, or for a domain of the owner's by who receives its mail. */
export async function mailServerFor(address: string): Promise<MailServer> {
  const service = wellKnown(address) || wellKnown(await providerBehind(address));
  if (!service) return {};
  const provider = PROVIDERS.find(({ name }) => hostOf(name) === service.host);
  const server = `${service.host ?? ""}:${service.port ?? 465}`;
  return { server: provider?.name === "Hotmail" ? undefined : server, advice: provider?.advice };
}

function hostOf(name: string): string | undefined {
  const service = wellKnown(name);
  return service ? service.host : undefined;
}

async function providerBehind(address: string): Promise<string> {
  const domain = address.split("@").at(-1) ?? "";
  const records = await withTimeout(3 * SECOND, dns.resolveMx(domain)).catch(() => []);
  const names = records.map(({ exchange }) => exchange.toLowerCase());
  return PROVIDERS.find(({ mx }) => names.some((name) => mx.test(name)))?.name ?? "";
}

/** `server` is `host`, `host:port` or `user@host:port`. The login is the address, unless it has one. */
export function smtpUrlFor(server: string, address: string, password: string): string {
  const [, scheme, user = address, host = "", port = "465"] =
    /^(?:(smtps?):\/\/)?(?:(.+)@)?(.*?)(?::(\d+))?$/.exec(server) ?? [];
  const login = [user, password].map(encodeURIComponent).join(":");
  return `${scheme ?? (port === "465" ? "smtps" : "smtp")}://${login}@${host}:${port}`;
}
