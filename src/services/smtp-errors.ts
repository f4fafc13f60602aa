import { isLoopback } from "../base/addresses.ts";
import { isRecord, textOf } from "../base/json.ts";
import { messageOf } from "../base/problem.ts";
import { escapeRegExp } from "../base/text.ts";

/* Turns nodemailer's errors into a cause and a remedy, and keeps the server's own words. */

interface SmtpRefusal {
  /** The server's reply, such as “553 Sender not allowed”. */
  reply: string;
  /** What was sent last, such as “RCPT TO”. */
  command: string;
  code: string;
  /** The refused email address, if it is a moderator's. Missing if it was a reader's. */
  moderator?: string;
}

export function explainSmtpError(error: unknown, url: URL, moderators: string[]): string {
  const fields = isRecord(error) ? error : {};
  const response = textOf(fields.response);
  if (!response) return explainConnection(messageOf(error), url);
  const [recipient] = [fields.recipient ?? fields.rejected].flat().map(textOf);
  const moderator = moderators.find((one) => one.toLowerCase() === recipient?.toLowerCase());
  // The explanation is stored and logged, so a reader's email address is taken out of it.
  const readerAddress = recipient && !moderator && new RegExp(escapeRegExp(recipient), "gi");
  const reply = readerAddress ? response.replace(readerAddress, "…") : response;
  const refusal = { reply, command: textOf(fields.command), code: textOf(fields.code), moderator };
  return explainReply(refusal, url);
}

const SET_SENDER = "POSTBAG_FROM to an address that this account may send from.";

function explainReply({ reply, command, code, moderator }: SmtpRefusal, url: URL): string {
  const refused = (what: string): string => `The mail server refused ${what}: “${reply}”.`;
  const asksForLogin = /^530|5\.7\.0|authenticat|relay/i.test(reply) && !/STARTTLS/i.test(reply);
  if (asksForLogin && !url.username)
    return `${refused("mail without a login")} Put one into POSTBAG_SMTP_URL, as in ${url.protocol}//user:password@${url.host}.`;
  if (reply.startsWith("4"))
    return `${refused("for now")} It may be busy, or limit how much you send.`;
  if (command === "STARTTLS")
    return `${refused("to encrypt the connection")} A password is never sent in the clear, so use smtps:// on port 465 in POSTBAG_SMTP_URL.`;
  if (code === "EAUTH")
    return `${refused("the login")} Check the user and the password in POSTBAG_SMTP_URL. Many providers want an app password.`;
  if (command === "MAIL FROM") return `${refused("the sender")} Set ${SET_SENDER}`;
  // Some servers judge the sender only once they know the recipient.
  if (command === "RCPT TO" && moderator)
    return `${refused(`the address ${moderator}`)} Check it in POSTBAG_EMAIL or POSTBAG_MODERATORS. If it is right, set ${SET_SENDER}`;
  if (command === "RCPT TO")
    return `${refused("a reader's address")} They may have mistyped it. If this goes on, see whether your account may send to anyone.`;
  return `${refused("the mail")} Check POSTBAG_SMTP_URL and POSTBAG_FROM.`;
}

/** What OpenSSL and BoringSSL say when the server responds in plain text. */
const NOT_TLS = /wrong.version.number|packet.length.too.long|unknown.protocol/i;
const UNTRUSTED = /self.signed|unable to (?:verify|get)|not trusted/i;

function explainConnection(message: string, url: URL): string {
  const server = `The mail server at ${url.host}`;
  if (NOT_TLS.test(message)) {
    return (
      `${server} does not begin with TLS, as smtps:// expects. In POSTBAG_SMTP_URL, ` +
      `use smtp:// for this port, which then changes to TLS, or use port 465.`
    );
  }
  if (/certificate/i.test(message)) return explainCertificate(message, url);
  if (/greeting|no answer|timeout|timed ?out/i.test(message)) {
    const remedy =
      url.protocol === "smtp:"
        ? "If this port begins with TLS, as 465 does, use smtps:// in POSTBAG_SMTP_URL."
        : "Check the host and the port in POSTBAG_SMTP_URL.";
    return `${server} did not answer in time. ${remedy}`;
  }
  return `${server} could not be reached (${message}). Check the host and the port in POSTBAG_SMTP_URL.`;
}

function explainCertificate(message: string, url: URL): string {
  const start = `The certificate of the mail server at ${url.host}`;
  if (isLoopback(url)) {
    return (
      `${start} cannot be verified, as is usual for a relay on the same machine. Nothing crosses ` +
      `a network there, so add ?tls.rejectUnauthorized=false to POSTBAG_SMTP_URL.`
    );
  }
  if (UNTRUSTED.test(message)) {
    return (
      `${start} is its own, and no known authority has signed it. If the server is yours, give it ` +
      `a signed one, or name the certificate's file in NODE_EXTRA_CA_CERTS.`
    );
  }
  return `${start} is not valid (${message}). In POSTBAG_SMTP_URL, use the host name that your provider gives.`;
}
