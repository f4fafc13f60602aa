import type { SMTPTransportOptions, Transporter } from "nodemailer";
import { isLoopback } from "../base/addresses.ts";
import { withinTime } from "../base/concurrency.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { withoutSecrets } from "../comments/secret-warning.ts";
import type { Mailer } from "../ports/mailer.ts";
import type { Settings } from "../settings/settings.ts";

const TIME_OUT = 8 * SECOND;

/** Opens the connection, for a host on which nodemailer's own way does not work. */
export type Connector = NonNullable<SMTPTransportOptions["getSocket"]>;

export function smtpMailer(settings: Settings, getSocket?: Connector): Mailer {
  return {
    send(mail) {
      const headers = { "Auto-Submitted": "auto-generated", ...mail.headers };
      return withServer(settings, getSocket, (server) =>
        server.sendMail({ ...mail, from: settings.from, headers }),
      );
    },
    check: () => withServer(settings, getSocket, (server) => server.verify()),
  };
}

async function withServer(
  { smtpUrl, secrets }: Settings,
  getSocket: Connector | undefined,
  work: (server: Transporter) => Promise<unknown>,
): Promise<void> {
  try {
    // Loaded on first use: most requests send no mail.
    const { createTransport } = await import("nodemailer");
    await withinTime(
      TIME_OUT + SECOND,
      work(createTransport({ url: withSafeDefaults(smtpUrl), getSocket })),
    );
  } catch (error) {
    const cause = withoutSecrets(messageOf(error), secrets);
    throw new Problem(
      `The mail server failed (${cause}). Check POSTBAG_SMTP_URL and POSTBAG_FROM.`,
      502,
    );
  }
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
