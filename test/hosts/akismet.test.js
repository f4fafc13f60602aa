import { expect, onTestFinished, test } from "vitest";
import { idIn, OWNER, TOKEN } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { Folder } from "../support/folders.js";
import { serve } from "../support/http.js";
import { startLocal } from "../support/local-host.js";
import { openMailbox } from "../stand-ins/mailbox.js";

const KEY = "sample-akismet-key";

test("serve asks Akismet, tells it of its mistakes, and does without it when it is away", async () => {
  const calls = [];
  const akismet = await serve(async (request) => {
    const fields = Object.fromEntries(await request.formData());
    calls.push({
      method: new URL(request.url).pathname,
      client: request.headers.get("user-agent"),
      ...fields,
    });
    if (fields.api_key !== KEY) return new Response("invalid");
    if (fields.comment_content === "Slow") return new Promise(() => {});
    return fields.comment_content === "Down"
      ? new Response("", { status: 503 })
      : new Response(String(fields.comment_content === "Pills"));
  });
  const mailbox = await openMailbox();
  onTestFinished(() => void [akismet.close(), mailbox.close()]);
  const site = await new Folder({
    ".gitignore": "node_modules\n_site\n",
    "index.html": "<div data-postbag></div>",
  })
    .linkPostbag()
    .commit();
  const env = {
    POSTBAG_TOKEN: TOKEN,
    POSTBAG_EMAIL: OWNER,
    POSTBAG_SMTP_URL: mailbox.url,
    POSTBAG_AKISMET_KEY: KEY,
    POSTBAG_AKISMET_API_URL: akismet.url,
    XDG_STATE_HOME: new Folder().path,
  };
  const host = await startLocal(
    ["serve", "--build", "postbag bake _site --from .", "--output", "_site"],
    { cwd: site.path, env },
  );
  const browser = {
    referer: "https://blog.example/kites/",
    "user-agent": "SampleBrowser/1.0",
    "x-forwarded-for": "192.0.2.9",
  };
  for (const comment of ["Pills", "Missed", "Down", "Slow"])
    await host.comment("/", { comment }, browser);
  await expect
    .poll(() => mailbox.mails.map(({ text }) => text.trim().split("\n").at(-1)))
    .toEqual(["Missed", "Down", "Slow"]);

  const cookie = (await host.post("/postbag/desk", { token: TOKEN })).headers.get("set-cookie");
  const blocked = dom(
    await host.text("/postbag/desk/blocked", { headers: { cookie } }),
  ).querySelector("[name=id]").value;
  await host.post("/postbag/desk/decide", { token: TOKEN, action: "restore", id: blocked });
  await host.post("/postbag/reject", { token: TOKEN, id: idIn(mailbox.mails[1]) });
  await host.post("/postbag/reject", { token: TOKEN, id: idIn(mailbox.mails[0]), spam: "on" });
  const sender = {
    client: expect.stringMatching(/^Postbag\/\S+ \| /),
    referrer: browser.referer,
    user_ip: "192.0.2.9",
    user_agent: "SampleBrowser/1.0",
    blog: host.url,
  };
  await expect
    .poll(() => calls.filter(({ method }) => method.includes("submit")))
    .toMatchObject([
      { method: "/1.1/submit-ham", comment_content: "Pills", ...sender },
      { method: "/1.1/submit-spam", comment_content: "Missed", ...sender },
    ]);

  const doctor = await site.postbag(["doctor", "--self-hosted", "--trial", "--site", host.url], {
    env: { ...env, POSTBAG_AKISMET_KEY: "mistyped" },
  });
  expect(doctor.stdout).toMatch(/✗ Akismet\s+Akismet refuses the key[^]*✓ Trial comment/);
});
