import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";

const PASSWORD = "sample/smtp password";

/** A real SMTP server that wants a login. */
export async function openMailbox() {
  const mailbox = {
    mails: [],
    down: false,
    to: (address) => mailbox.mails.filter(({ recipients }) => recipients.includes(address)),
  };
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS"],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    onConnect: (_session, done) => done(mailbox.down ? new Error("Out of service") : null),
    onAuth: ({ password }, _session, done) =>
      password === PASSWORD ? done(null, { user: "postbag" }) : done(new Error("Wrong password")),
    async onData(stream, { envelope }, done) {
      const raw = await buffer(stream);
      const recipients = envelope.rcptTo.map(({ address }) => address);
      mailbox.mails.push({ ...(await PostalMime.parse(raw)), raw: raw.toString(), recipients });
      done();
    },
  });
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  mailbox.url = `smtp://postbag:${encodeURIComponent(PASSWORD)}@127.0.0.1:${server.server.address().port}`;
  mailbox.close = () => server.close();
  return mailbox;
}

export const linkIn = (mail) => /https?:\/\/\S+/.exec(mail.text)[0];
