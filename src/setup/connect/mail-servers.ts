import dns from "node:dns/promises";
import wellKnown from "nodemailer/lib/well-known";
import { withTimeout } from "../../base/concurrency.ts";
import { SECOND } from "../../base/time.ts";

export interface MailServer {
  /** The SMTP server as `host:port`. Undefined if unknown, or if the provider takes no SMTP password. */
  server?: string;
  advice?: string;
}

const appPassword = (provider: string, where: string): string =>
  `${provider} needs an app password, not the one that you sign in with. Make one at\n${where}`;

const NO_PASSWORDS = "Use another account, a sending service or a chat.";

/** Mail providers that need advice. `name` is nodemailer's name for each, and `mx` matches its MX records. */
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

/** Guesses the SMTP server for an email address from its domain or, for a custom domain, its MX records. */
export async function mailServerFor(email: string): Promise<MailServer> {
  const service = wellKnown(email) || wellKnown(await providerByMx(email));
  if (!service) return {};
  const provider = PROVIDERS.find(({ name }) => hostOf(name) === service.host);
  const server = `${service.host ?? ""}:${service.port ?? 465}`;
  return { server: provider?.name === "Hotmail" ? undefined : server, advice: provider?.advice };
}

function hostOf(name: string): string | undefined {
  const service = wellKnown(name);
  return service ? service.host : undefined;
}

async function providerByMx(email: string): Promise<string> {
  const domain = email.split("@").at(-1) ?? "";
  const records = await withTimeout(3 * SECOND, dns.resolveMx(domain)).catch(() => []);
  const names = records.map(({ exchange }) => exchange.toLowerCase());
  return PROVIDERS.find(({ mx }) => names.some((name) => mx.test(name)))?.name ?? "";
}

/** Builds an SMTP URL. `server` is `[scheme://][user@]host[:port]`, and the user defaults to `email`. */
export function smtpUrlFor(server: string, email: string, password: string): string {
  const [, scheme, user = email, host = "", port = "465"] =
    /^(?:(smtps?):\/\/)?(?:(.+)@)?(.*?)(?::(\d+))?$/.exec(server) ?? [];
  const login = [user, password].map(encodeURIComponent).join(":");
  return `${scheme ?? (port === "465" ? "smtps" : "smtp")}://${login}@${host}:${port}`;
}
