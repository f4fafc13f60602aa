import { describe, expect, test, vi } from "vitest";
import { deploy, TOKEN } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { MINUTE, skipAhead } from "../support/time.js";

test.each(["../netlify", "package", "posts/kites/../../x", "__proto__", "constructor", ""])(
  "the path “%s” reaches the moderator with the reason, and cannot be written to",
  async (path) => {
    const app = await deploy();
    const id = await app.submit({ path });
    expect(app.mails[0].text).toContain("The post list has no post");
    expect((await app.approve(id)).status).toBe(422);
    expect((await app.approve(await app.submit(), { path })).status).toBe(422);
    expect(app.github.calls).toEqual([]);
  },
);

test("a visitor's text stays text in pages, mail and logs, and is not in the commit message", async () => {
  const app = await deploy();
  const log = vi.spyOn(console, "error");
  const nasty =
    '"></textarea><script>alert(1)</script>\r\nBcc: other@example.org\x1b[2J [skip ci] fixes #1';
  const id = await app.submit({
    name: nasty,
    comment: nasty,
    url: nasty,
    parent: nasty,
    path: nasty,
    email: "a@example.org, other@example.org",
  });
  const [mail] = app.mails;
  expect(mail.recipients).toEqual(["owner@example.org"]);
  expect(mail.headers.map(({ key }) => key).filter((key) => /bcc|reply-to/.test(key))).toEqual([]);
  const pages = [
    await app.open(id),
    await app.approve(id, { comment: nasty, name: nasty }),
    await app.approve(id, { path: "posts/kites" }),
  ];
  for (const html of [mail.html, ...pages.map(({ body }) => body)])
    expect(dom(html).querySelector("script")).toBeNull();
  expect(app.github.commits).toHaveLength(1);
  expect(app.github.commits[0].message).not.toMatch(/script|skip ci|fixes/);
  expect(log.mock.calls.join()).not.toContain("\x1b");
});

test("a visitor chooses no key but name, website, text and parent", async () => {
  const app = await deploy();
  const comment = await app.publish({
    isAuthorReply: "true",
    id: "mine",
    date: "1999",
    deleted: true,
    html: "<script>",
    status: "approved",
    email: "a@example.org",
  });
  expect(Object.keys(comment)).toEqual(["id", "date", "name", "comment", "markdown"]);
  expect(JSON.stringify(comment)).not.toMatch(/mine|1999|script/);
});

describe("guessing the token", () => {
  async function guessTenTimes(app, id, ip) {
    skipAhead(15 * MINUTE - (Date.now() % (15 * MINUTE)));
    for (let guess = 0; guess < 10; guess++) {
      expect(
        (await app.approve(id, { token: `guess${guess}` }, { "x-test-ip": ip(guess) })).status,
      ).toBe(401);
    }
  }

  test("is stopped for a while, across a whole IPv6 network", async () => {
    const app = await deploy();
    const id = await app.submit();
    await guessTenTimes(app, id, (guess) => `2001:db8::${guess}`);
    expect((await app.approve(id, {}, { "x-test-ip": "2001:db8::ffff" })).status).toBe(429);
    skipAhead(16 * MINUTE);
    expect((await app.approve(id, {}, { "x-test-ip": "2001:db8::ffff" })).status).toBe(200);
  });

  test("does not shut out the moderator: not elsewhere, not with another link, not signed in", async () => {
    const app = await deploy();
    const [leaked, other] = await app.submitAll([{}, {}]);
    await guessTenTimes(app, leaked, () => "192.0.2.1");
    const { status, cookie } = await app.approve(other);
    expect(status).toBe(200);
    expect((await app.approve(leaked, { token: "" }, { cookie })).status).toBe(200);
    expect((await app.approve(leaked, {}, { "x-test-ip": "198.51.100.1" })).status).toBe(200);
  });
});

test.each([
  { origin: "https://elsewhere.example" },
  { origin: "null" },
  { "sec-fetch-site": "same-site" },
])("a POST with %o cannot use the cookie", async (headers) => {
  const app = await deploy();
  const [first, second] = await app.submitAll([{}, {}]);
  const { cookie } = await app.reject(first);
  expect((await app.approve(second, { token: "" }, { cookie, ...headers })).status).toBe(403);
  expect((await app.approve(second, { token: "" }, { cookie, origin: app.url })).status).toBe(200);
});

test("moderation pages run no script, and are not cached, indexed, framed or named to others", async () => {
  const app = await deploy();
  const id = await app.submit();
  for (const { headers } of [
    await app.open(id),
    await app.open("none"),
    await app.approve(id, { token: "x" }),
    await app.approve(id),
  ]) {
    expect(Object.fromEntries(headers)).toMatchObject({
      "content-security-policy": expect.stringMatching(
        /^default-src 'none'; style-src 'sha256-\S+'; form-action 'self'; frame-ancestors 'none'/,
      ),
      "cache-control": "no-store",
      "x-robots-tag": "noindex, nofollow",
      "referrer-policy": "same-origin",
    });
  }
});

test.each([
  { context: "deploy-preview" },
  { context: "branch-deploy" },
  { context: "production", published: false },
])("the deploy %o cannot moderate", async (deployment) => {
  const app = await deploy({ CONTEXT: "production" });
  const id = await app.submit();
  app.site.deploy = deployment;
  for (const { status } of [await app.open(id), await app.approve(id), await app.reject(id)])
    expect(status).toBe(403);
  expect(app.waiting()).toEqual([id]);
});

test("the form warns of what looks like a key, and the site's own secrets are never published or mailed", async () => {
  const app = await deploy();
  const shaped = await app.submit({ comment: `Mine is ${"ghp"}_${"a1".repeat(18)}` });
  expect((await app.open(shaped)).body).toContain("secret scanner");
  const own = await app.submit({ comment: `Pasted: ${TOKEN}` });
  expect(app.mails[1].text + app.mails[1].html).not.toContain(TOKEN);
  expect(await app.approve(own)).toMatchObject({
    status: 422,
    body: expect.stringContaining("POSTBAG_TOKEN"),
  });
});

describe("limits", () => {
  test("20,000 characters and a name of 100 pass, even as emoji", async () => {
    const app = await deploy();
    const fields = { name: "🦊".repeat(100), comment: "🦊".repeat(20_000) };
    await app.approve(await app.submit(fields), fields);
    expect(app.github.comments()).toMatchObject([{ name: fields.name, markdown: fields.comment }]);
  });

  test("a longer text that Netlify accepted reaches the moderator whole, with a note", async () => {
    const app = await deploy();
    const comment = `${"word ".repeat(5000)}the end`;
    const id = await app.submit({ comment, name: "n".repeat(101) });
    expect(app.mails[0].text).toMatch(/limit of 100 characters.*limit of 20,000 characters/s);
    expect(Buffer.from(app.mails[0].attachments[0].content).toString()).toBe(comment);
    expect((await app.open(id)).body).toContain("the end");
    expect(await app.approve(id, { comment })).toMatchObject({
      status: 422,
      body: expect.stringContaining("20,000"),
    });
  });

  test("a request over 256 KB is refused before anything is looked up", async () => {
    const app = await deploy();
    const body = new Blob([`comment=${"a".repeat(300_000)}`]).stream();
    const request = new Request(`${app.url}/postbag/approve`, {
      method: "POST",
      body,
      duplex: "half",
    });
    expect((await app.site.call("comment-approve", request)).status).toBe(413);
    expect(await app.approve("id", { comment: "a".repeat(300_000) })).toMatchObject({
      status: 413,
      body: expect.stringContaining("256 KB"),
    });
    expect(app.blobs.calls).toEqual([]);
  });
});

test("a token that was filled into the website field is not mailed", async () => {
  const app = await deploy();
  await app.submit({ url: TOKEN });
  expect(app.mails[0].text + app.mails[0].html).not.toContain(TOKEN);
});
