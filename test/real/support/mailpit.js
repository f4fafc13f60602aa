import PostalMime from "postal-mime";
import { Folder } from "../../support/folders.js";
import { certificateIn, freePort, program, startForTest } from "./programs.js";

const PASSWORD = "sample/smtp-password";

/** Real Mailpit, with a certificate of its own and one user, for the length of one test. */
export async function openMailpit(...flags) {
  const folder = new Folder({ logins: `postbag:${PASSWORD}\n` });
  const { cert, key } = await certificateIn(folder);
  const [smtp, web] = [await freePort(), await freePort()];
  const args = [
    ...["--disable-version-check", "--smtp-disable-rdns", "--database", "mail.db"],
    ...["--smtp", `127.0.0.1:${smtp}`, "--listen", `127.0.0.1:${web}`],
    ...["--smtp-tls-cert", cert, "--smtp-tls-key", key, "--smtp-auth-file", "logins"],
  ];
  await startForTest(smtp, program("mailpit"), [...args, ...flags], { cwd: folder.path, env: {} });
  const api = (route) => fetch(`http://127.0.0.1:${web}/api/v1/${route}`);
  return {
    cert,
    urlWith: (scheme, login = `postbag:${encodeURIComponent(PASSWORD)}@`) =>
      `${scheme}://${login}127.0.0.1:${smtp}`,
    /** All that it has received, oldest first. */
    async mails() {
      const { messages } = await (await api("messages")).json();
      const read = async ({ ID }) =>
        PostalMime.parse(await (await api(`message/${ID}/raw`)).text());
      return Promise.all(messages.toReversed().map(read));
    },
  };
}
