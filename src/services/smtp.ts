import type { SMTPSentMessageInfo, SMTPTransportOptions, Transporter } from "nodemailer";
import { isLoopback } from "../base/addresses.ts";
import { withTimeout } from "../base/concurrency.ts";
import { PartlyDelivered, Problem } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { withoutSecrets } from "../comments/secret-warning.ts";
import type { Mailer } from "../ports/notices.ts";
import { moderatorEmails, type Settings } from "../settings/settings.ts";
import { explainSmtpError } from "./smtp-errors.ts";

const TIME_OUT = 8 * SECOND;

/** Opens the socket to the mail server, for a host on which nodemailer's own way does not work. */
export type Connector = NonNullable<SMTPTransportOptions["getSocket"]>;

export function smtpMailer(settings: Settings, getSocket?: Connector): Mailer {
  return {
    async send({ senderName, ...mail }) {
      const headers = { "Auto-Submitted": "auto-generated", ...mail.headers };
      const hasName = /\S\s*</.test(settings.from);
      const from = hasName ? settings.from : { name: senderName, address: senderAddress(settings) };
      const message = { ...mail, from, headers };
      const sent = await withServer(settings, { getSocket }, (server) => server.sendMail(message));
      const refusal = sent.rejectedErrors?.[0];
      if (refusal) throw new PartlyDelivered(explained(refusal, settings), 502);
    },
    async check() {
      const hasLogin = new URL(settings.smtpUrl).username !== "";
      if (hasLogin) await withServer(settings, { getSocket }, (server) => server.verify());
      else await offerEnvelope(settings, getSocket);
      return { hasLogin };
    },
  };
}

function senderAddress({ from }: Settings): string {
  return /<([^<>]*)>/.exec(from)?.[1] ?? from;
}

async function withServer<T>(
  settings: Settings,
  options: SMTPTransportOptions,
  work: (server: Transporter<SMTPSentMessageInfo>) => Promise<T>,
): Promise<T> {
  try {
    // Loaded on first use: most requests send no mail.
    const { createTransport } = await import("nodemailer");
    const server = createTransport({ url: withSafeDefaults(settings.smtpUrl), ...options });
    return await withTimeout(TIME_OUT + SECOND, work(server));
  } catch (error) {
    throw new Problem(explained(error, settings), 502);
  }
}

function explained(error: unknown, settings: Settings): string {
  const url = URL.parse(settings.smtpUrl);
  return url
    ? withoutSecrets(explainSmtpError(error, url, moderatorEmails(settings)), settings.secrets)
    : "POSTBAG_SMTP_URL is not set.";
}

/**
 * Checks that the server would accept mail without a login, which it reveals only when offered a mail. So
 * this sends MAIL FROM and RCPT TO, and stops before the text. It does so as a custom login method, since
 * that is the one place where nodemailer lets its caller send commands.
 */
async function offerEnvelope(settings: Settings, getSocket?: Connector): Promise<void> {
  const envelope = [
    { command: "MAIL FROM", address: senderAddress(settings) },
    ...moderatorEmails(settings).map((address) => ({ command: "RCPT TO", address })),
  ];
  const replies: { command: string; recipient?: string; response: string }[] = [];
  const options: SMTPTransportOptions = {
    getSocket,
    forceAuth: true,
    auth: { type: "custom", method: "ENVELOPE", user: "", pass: "" },
    customAuth: {
      async ENVELOPE(session) {
        for (const { command, address } of envelope) {
          const { response } = await session.sendCommand(`${command}:<${address}>`);
          replies.push({ command, response, ...(command === "RCPT TO" && { recipient: address }) });
          if (!response.startsWith("2")) return;
        }
      },
    },
  };
  await withServer(settings, options, (server) => server.verify());
  const refusal = replies.find(({ response }) => !response.startsWith("2"));
  if (refusal) throw new Problem(explained(refusal, settings), 502);
}

function withSafeDefaults(address: string): string {
  const url = new URL(address);
  const defaults = {
    connectionTimeout: TIME_OUT,
    greetingTimeout: TIME_OUT,
    socketTimeout: TIME_OUT,
    // A password never crosses a network unencrypted.
    requireTLS: Boolean(url.password) && !isLoopback(url),
  };
  for (const [name, value] of Object.entries(defaults)) {
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
  }
  return url.href;
}
