import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";

const PASSWORD = "sample/smtp password";

/**
 * A real SMTP server that wants a login. With a `key` and a `cert`, it speaks TLS as localhost.
 * Set `refuse` to a function of the sender and a recipient that gives the words of a 553, or nothing.
 */
export async function openMailbox(tls, serverOptions) {
  const mailbox = {
    mails: [],
    down: false,
    to: (address) => mailbox.mails.filter(({ recipients }) => recipients.includes(address)),
  };
  const server = new SMTPServer({
    ...(tls ?? { disabledCommands: ["STARTTLS"] }),
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    ...serverOptions,
    onConnect: (_session, done) => done(mailbox.down ? new Error("Out of service") : null),
    onAuth: ({ password }, _session, done) =>
      password === PASSWORD ? done(null, { user: "postbag" }) : done(new Error("Wrong password")),
    onRcptTo({ address }, { envelope }, done) {
      const words = mailbox.refuse?.(envelope.mailFrom.address, address);
      done(words ? Object.assign(new Error(words), { responseCode: 553 }) : null);
    },
    async onData(stream, { envelope, secure }, done) {
      const raw = await buffer(stream);
      const recipients = envelope.rcptTo.map(({ address }) => address);
      mailbox.mails.push({
        ...(await PostalMime.parse(raw)),
        raw: raw.toString(),
        recipients,
        secure,
      });
      done();
    },
  });
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host = `${tls ? "localhost" : "127.0.0.1"}:${server.server.address().port}`;
  mailbox.url = `smtp${tls?.secure ? "s" : ""}://postbag:${encodeURIComponent(PASSWORD)}@${host}`;
  mailbox.close = () => server.close();
  return mailbox;
}

export const linkIn = (mail) => /https?:\/\/\S+/.exec(mail.text)[0];
