import { chmodSync, existsSync } from "node:fs";
import { expect, test } from "vitest";
import { browserTest, follow, inspect, screenshot } from "../support/browser/pages.js";
import { idIn, times, TOKEN } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { Folder } from "../support/folders.js";
import { sleep } from "../support/http.js";
import { approve, ownServer } from "../support/own-server.js";

test("a comment is mailed, committed alone, pushed and built, with no deploy budget", async () => {
  const { site, host, mails } = await ownServer(["--push"], { POSTBAG_DEPLOYS_PER_MONTH: "0" });
  const remote = new Folder();
  await remote.git("init", "--quiet", "--bare", "--initial-branch=main");
  await site.git("remote", "add", "origin", remote.path);
  await site.git("push", "--quiet", "--set-upstream", "origin", "main");
  await site
    .write({ "staged.txt": "The owner's", "pages/draft.txt": "Unstaged" })
    .git("add", "staged.txt");

  const sent = await host.comment("/kites.html", {
    comment: "A sample",
    email: "reader@example.org",
  });
  expect(sent.status).toBe(303);
  expect(sent.headers.get("location")).toBe("/kites.html#postbag-sent");
  await expect.poll(() => mails).toHaveLength(1);
  await approve(host, idIn(mails[0]));
  await expect.poll(() => host.text("/kites.html")).toContain("<p>A sample</p>");
  await expect
    .poll(() => remote.git("show", "--name-only", "--format="))
    .toBe("pages/kites.11tydata.json\n");
  expect(await site.git("status", "--porcelain")).toBe("A  staged.txt\n?? pages/draft.txt\n");
  for (const path of ["/postbag/inbox", "/.git/config", "/..%2f..%2fin-use", "/store/", "/%zz"]) {
    expect((await fetch(host.url + path)).status).toBe(404);
  }
});

browserTest(
  "a bad form comes back with its text, and a good one leads back to the post",
  async (phone) => {
    const { host, waiting } = await ownServer([], { POSTBAG_REQUIRE: "name" });
    const browser = await phone({ javaScriptEnabled: false });
    await browser.goto(`${host.url}/kites.html`);
    await browser.getByLabel("Comment", { exact: true }).fill("Not to be </textarea> lost");
    await browser.getByLabel("Name").fill(" ");
    await follow(browser, "Send comment");
    expect(await browser.getByRole("alert").innerText()).toContain("A name is required");
    await inspect(browser, "serve-refused");
    await browser.getByLabel("Name").fill("Sample visitor");
    await follow(browser, "Send again");
    expect(await browser.getByText("has been sent").isVisible()).toBe(true);
    await screenshot(browser, "serve-sent");
    await browser.goto(`${host.url}/postbag/thanks/`);
    await inspect(browser, "thanks");
    expect(await waiting(host)).toMatchObject([{ comment: "Not to be </textarea> lost" }]);
  },
);

test("the honeypot, the size limits and closed posts are enforced", async () => {
  const { host, waiting } = await ownServer();
  const send = (fields) => host.comment("/kites.html", { comment: "Text", ...fields });
  expect((await send({ "bot-field": "x" })).status).toBe(303);
  expect((await send({ comment: "x".repeat(300_000) })).status).toBe(413);
  for (const fields of [
    { comment: "x".repeat(20_001) },
    { name: "x".repeat(101) },
    { comment: " " },
    { path: "pages/shut" },
  ]) {
    const reply = await send(fields);
    expect(reply.status).toBe(422);
    expect(dom(await reply.text()).querySelector("textarea").value).toEqual(
      fields.comment ?? "Text",
    );
  }
  expect(await waiting(host)).toEqual([]);
});

test("each sender has a limit, which a made-up X-Forwarded-For does not lift", async () => {
  const { host } = await ownServer(["--limit", "2"]);
  const statuses = [];
  for (const from of ["192.0.2.1", "10.0.0.1, 192.0.2.1", "10.0.0.2, 192.0.2.1", "192.0.2.2"]) {
    statuses.push(
      (await host.comment("/kites.html", { comment: from }, { "x-forwarded-for": from })).status,
    );
  }
  expect(statuses).toEqual([303, 303, 429, 303]);
});

test("behind a proxy that names no sender, blocking one blocks no other reader", async () => {
  const { host, waiting } = await ownServer();
  await host.comment("/kites.html", { comment: "Spam" });
  const [{ id }] = await waiting(host);
  const rejected = await host.post("/postbag/reject", { id, token: TOKEN, block: "on" });
  await host.comment("/kites.html", { comment: "A real sample" });
  expect(await rejected.text()).toContain("which other readers share");
  expect(await waiting(host)).toMatchObject([{ comment: "A real sample" }]);
});

test.each([
  [{}, true],
  [{ "x-forwarded-for": "192.0.2.1" }, false],
])("with the headers %j, the checks warn of the proxy: %s", async (headers, warns) => {
  const { host } = await ownServer();
  const page = await (await host.post("/postbag/desk/checks", { token: TOKEN }, headers)).text();
  expect(/! Readers.*127\.0\.0\.1.*X-Forwarded-For/.test(page)).toBe(warns);
});

test("a failed build leaves the old site up, also after a restart, and a signal builds again", async () => {
  const { site, host, start, waiting } = await ownServer();
  await host.comment("/kites.html", { comment: "Built later" });
  site.write({ broken: "" });
  await approve(host, (await waiting(host))[0].id);
  await expect.poll(() => host.output).toContain("The previous site stays up");
  await host.kill();
  const again = await start();
  expect(await again.text("/kites.html")).toContain("No comments yet");
  await site.must("rm", ["broken"]);
  process.kill(again.pid, "SIGUSR2");
  await expect.poll(() => again.text("/kites.html")).toContain("Built later");
});

test("approvals during a build wait for it to end, and share the next one", async () => {
  const { site, host, waiting } = await ownServer();
  for (const comment of ["First", "Second", "Third"])
    await host.comment("/kites.html", { comment });
  const [first, ...others] = await waiting(host);
  const gate = "echo begin >> steps\nuntil test -e go; do sleep 0.05; done";
  site.write({ steps: "", "build.sh": `${gate}\n${site.read("build.sh")}echo end >> steps\n` });
  await approve(host, first.id);
  await expect.poll(() => site.read("steps")).toBe("begin\n");
  for (const { id } of others) await approve(host, id);
  site.write({ go: "" });
  await expect.poll(() => site.read("steps")).toBe("begin\nend\nbegin\nend\n");
  await expect.poll(() => host.text("/kites.html")).toContain("3 comments");
});

test("killed while comments come in and mail is down, it loses none that it accepted", async () => {
  const { start, waiting, mailbox, host: first } = await ownServer(["--limit", "1000"]);
  const accepted = [];
  mailbox.down = true;
  let host = first;
  for (const delay of [0, 5, 30]) {
    const send = async (comment) => {
      const reply = await host.post("/", { path: "pages/kites", comment });
      if (reply.status === 303) accepted.push(comment);
    };
    const sending = times(10, (index) =>
      sleep(index * 10).then(() => send(`Sample ${delay} ${index}`)),
    );
    const settled = Promise.allSettled(sending);
    await Promise.any(sending).then(() => sleep(delay));
    await host.kill();
    await settled;
    host = await start();
  }
  expect(accepted.length).toBeGreaterThanOrEqual(3);
  expect((await waiting(host)).map(({ comment }) => comment)).toEqual(
    expect.arrayContaining(accepted),
  );
});

test("killed in the middle of a commit, it finishes that commit when it starts again", async () => {
  const { site, host, start, waiting } = await ownServer();
  await host.comment("/kites.html", { comment: "Half-way" });
  const [{ id }] = await waiting(host);
  site.write({ ".git/hooks/pre-commit": '#!/bin/sh\nrm "$0"\ntouch .git/reached\nsleep 60\n' });
  chmodSync(`${site.path}/.git/hooks/pre-commit`, 0o755);
  approve(host, id).catch(() => {});
  await expect.poll(() => existsSync(`${site.path}/.git/reached`)).toBe(true);
  await host.kill();

  const again = await start();
  expect((await approve(again, id)).status).toBe(200);
  expect(site.json("pages/kites.11tydata.json").comments).toHaveLength(1);
  expect(await site.git("status", "--porcelain")).toBe("");
});

test("it refuses a state folder inside the site, and one that is in use", async () => {
  const { start } = await ownServer();
  await expect(start(["--state", "private"])).rejects.toThrow("is inside the site");
  await expect(start()).rejects.toThrow("in use by another Postbag");
});
