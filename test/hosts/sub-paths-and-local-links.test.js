import { expect, onTestFinished, test } from "vitest";
import { idIn, OWNER, TOKEN } from "../support/deployment.js";
import { dom, textOf } from "../support/dom.js";
import { Folder } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";
import { linkIn, openMailbox } from "../stand-ins/mailbox.js";

const BUILD = ["--build", "postbag bake _site --from pages", "--output", "_site"];
const siteUnderBlog = () =>
  new Folder({
    ".gitignore": "node_modules\n_site\n",
    "hugo.toml": 'baseURL = "https://blog.example/blog/"\n',
    "pages/index.html":
      '<a href=https://blog.example/blog/tee.html>Tee</a> <a href="https://blog.example/blogroll">Other</a>',
    "pages/tee.html": '<html lang="de"><title>Tee</title><div data-postbag></div>',
  }).linkPostbag();

test("serve puts the site, the form, the mail's link, the desk and its cookie under the sub-path", async () => {
  const site = await siteUnderBlog().commit();
  const mailbox = await openMailbox();
  onTestFinished(mailbox.close);
  const env = {
    POSTBAG_TOKEN: TOKEN,
    POSTBAG_EMAIL: OWNER,
    POSTBAG_SMTP_URL: mailbox.url,
    XDG_STATE_HOME: new Folder().path,
  };
  const host = await startLocal(["serve", ...BUILD], { cwd: site.path, env });
  expect(host.url).toMatch(/\d\/blog$/);

  const refused = await host.comment("/tee.html", { comment: " " });
  expect(textOf(await refused.text())).toContain("Der Kommentar ist leer");
  expect(
    (await host.comment("/tee.html", { comment: "Ein Beispiel" })).headers.get("location"),
  ).toBe("/blog/tee.html#postbag-sent");
  await expect.poll(() => mailbox.mails).toHaveLength(1);
  const [mail] = mailbox.mails;
  expect(linkIn(mail)).toBe(`${host.url}/postbag/moderate?id=${idIn(mail)}`);

  const approved = await host.post("/postbag/approve", { id: idIn(mail), token: TOKEN });
  const cookie = approved.headers.get("set-cookie");
  expect(cookie).toContain("Path=/blog/postbag");
  for (const page of [
    await approved.text(),
    await host.text("/postbag/desk/published", { headers: { cookie } }),
  ]) {
    const addresses = [...dom(page).querySelectorAll("[href], [action]")].map(
      (one) => one.getAttribute("href") ?? one.getAttribute("action"),
    );
    expect(addresses.filter((address) => !address.startsWith("/blog/"))).toEqual([]);
  }
  expect(JSON.parse(await host.text("/postbag/api/comments?path=pages/tee")).total).toBe(1);
});

test("under dev, links to the live site stay local", async () => {
  const host = await startLocal(["dev", ...BUILD], {
    cwd: siteUnderBlog().path,
    env: { XDG_STATE_HOME: new Folder().path },
  });
  const links = [...dom(await host.text("/")).querySelectorAll("a")];
  expect(links.map(({ href }) => href)).toEqual([
    `${host.url}/tee.html`,
    "https://blog.example/blogroll",
  ]);
});

test("a slow build shows its progress, and a failed one its cause", async () => {
  const build = "ls /nope; seq 2000; sleep 5.5; exit 1";
  const { output } = await new Folder().postbag(["dev", "--build", build, "--output", "out"], {
    env: { PORT: "0", XDG_STATE_HOME: new Folder().path },
  });
  expect(output).toMatch(/Still building, after \d+ s\. 2000\n[^]*\/nope/);
  expect(output.split("\n").length).toBeLessThan(60);
});
