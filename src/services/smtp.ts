import type { Transporter } from "nodemailer";
import { withinTime } from "../base/concurrency.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import type { Mail } from "../notices/mail-layout.ts";
import { composeMail } from "../notices/send-notice.ts";
import type { Services } from "../ports/services.ts";
import type { Settings } from "../settings/settings.ts";

const TIME_OUT = 8 * SECOND;

export function mailServices(settings: Settings): Pick<Services, "mail" | "checkMail"> {
  return {
    mail: (notice) => sendMail(settings, composeMail(settings, notice)),
    checkMail: () => withServer(settings, (server) => server.verify()),
  };
}

function sendMail(settings: Settings, mail: Mail): Promise<void> {
  const headers = { "Auto-Submitted": "auto-generated", ...mail.headers };
  return withServer(settings, (server) =>
    server.sendMail({ ...mail, from: settings.from, headers }),
  );
}

async function withServer(
  { smtpUrl, secrets }: Settings,
  work: (server: Transporter) => Promise<unknown>,
): Promise<void> {
  try {
    // Loaded on first use: most requests send no mail.
    const { createTransport } = await import("nodemailer");
    await withinTime(TIME_OUT + SECOND, work(createTransport(withSafeDefaults(smtpUrl))));
  } catch (error) {
    const cause = secrets.reduce(
      (text, [, secret]) => text.replaceAll(secret, "…"),
      messageOf(error),
    );
    throw new Problem(
      `The mail server failed (${cause}). Check POSTBAG_SMTP_URL and POSTBAG_FROM.`,
      502,
    );
  }
}

function withSafeDefaults(address: string): string {
  const url = new URL(address);
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(url.hostname);
  const defaults = {
    connectionTimeout: TIME_OUT,
    greetingTimeout: TIME_OUT,
    socketTimeout: TIME_OUT,
    // A password never crosses a network unencrypted.
    requireTLS: Boolean(url.password) && !isLocal,
  };
  for (const [name, value] of Object.entries(defaults)) {
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
  }
  return url.href;
}
