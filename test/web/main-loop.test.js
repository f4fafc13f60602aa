import { describe, expect, test, vi } from "vitest";
import {
  deploy,
  KITES,
  OWNER,
  setEnvironment,
  TOKEN,
  WITH_NETLIFY_TOKEN,
} from "../support/deployment.js";
import { dom, textOf } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { linkIn } from "../stand-ins/mailbox.js";
import { DAY, skipAhead } from "../support/time.js";

const READER = {
  name: "Sample reader",
  email: "reader@example.org",
  url: "example.org/me",
  comment: "So *very* good",
};

test("a comment goes from the built form, by mail and GitHub's API, into the rebuilt page", async () => {
  const app = await deploy();
  const site = new EleventySite();
  await site.deployTo(app);

  const form = dom((await app.get("/kites/")).body).querySelector("form");
  const hidden = [...form.querySelectorAll("[type=hidden]")].map(({ name, value }) => [
    name,
    value,
  ]);
  const thanks = await app.post(form.getAttribute("action"), {
    ...Object.fromEntries(hidden),
    ...READER,
  });
  expect(thanks.body).toContain("Thank you");

  const moderation = dom((await app.get(linkIn(app.mails[0]))).body);
  expect((await app.approve(moderation.querySelector("[name=id]").value)).status).toBe(200);
  expect(app.github.comments()).toEqual([
    {
      id: expect.stringMatching(/^[a-z0-9]{10}$/),
      date: app.api.submissions[0].created_at,
      name: "Sample reader",
      url: "https://example.org/me",
      comment: "<p>So <em>very</em> good</p>",
      markdown: "So *very* good",
    },
  ]);
  expect(app.github.text(KITES)).toMatch(/^{\n {2}"comments": \[\n {4}{\n/);

  await site.deployTo(app);
  expect((await app.get("/kites/")).body).toContain("So <em>very</em> good");
});

describe("receiving", () => {
  test("the mail has the first words, the link, the facts and the comment, in text and in HTML", async () => {
    const app = await deploy({ POSTBAG_FROM: "Blog <blog@example.org>" });
    await app.submit(READER);
    const [mail] = app.mails;
    const link = linkIn(mail);
    expect(mail).toMatchObject({
      recipients: [OWNER],
      from: { name: "Blog", address: "blog@example.org" },
      replyTo: [{ address: READER.email }],
    });
    expect(link).toContain("moderate");
    expect(link.length).toBeLessThanOrEqual(200);
    expect(mail.text).toMatch(
      /^So very good\n\nModerate this comment:\nhttp.*Kites.*Sample reader.*reader@example.org.*example.org\/me.*So \*very\* good/s,
    );
    expect(dom(mail.html).querySelector("a").href).toBe(link);
    expect(mail.html).toContain("<em>very</em>");
    expect(mail.text + mail.html).not.toContain(TOKEN);
  });

  test("other forms are ignored", async () => {
    const app = await deploy();
    const response = await app.site.sendEvent(app.accept({}, { form_name: "contact" }));
    expect(response.status).toBe(200);
    expect(app.mails).toEqual([]);
    expect(app.blobs.dump()).toBe("");
  });

  test("the bare event of netlify dev is understood, with the form's name from the settings", async () => {
    const app = await deploy({ POSTBAG_FORM: "remarks" });
    await app.site.sendEvent({
      data: { "form-name": "remarks", path: "posts/kites", comment: "Sample" },
    });
    expect(app.mails[0].subject).toBe("Comment from Anonymous on “Kites”");
  });

  test("what is not an event is refused", async () => {
    const app = await deploy();
    expect((await app.site.sendEvent({})).status).toBe(400);
  });

  test.each([
    ["is missing", () => new Response("", { status: 404 }), "has no post list"],
    ["is behind a login", () => new Response("", { status: 401 }), "status 401"],
    ["is a login page", () => new Response("<html>Log in</html>"), "behind a login"],
  ])(
    "when the post list %s, the moderator is told and can approve later",
    async (_, fault, reason) => {
      const app = await deploy();
      app.site.fail("GET", fault);
      const id = await app.submit();
      expect(app.mails[0].text).toContain(reason);
      expect((await app.approve(id)).status).toBe(502);
      app.site.mend();
      await app.approve(id);
      expect(app.github.comments()).toHaveLength(1);
    },
  );
});

describe("moderating", () => {
  test("the link opens a prefilled form with the parent, and changes nothing", async () => {
    const app = await deploy();
    const parent = await app.publish({ name: "First sample", comment: "The *parent's* words" });
    const id = await app.submit({ ...READER, parent: parent.id });
    const before = app.blobs.dump();
    const { body } = await app.open(id);
    const page = dom(body);
    expect(textOf(body)).toMatch(/On Kites.*In reply to First sample: The parent's words/);
    expect(page.querySelector(".text").innerHTML).toBe("<p>So <em>very</em> good</p>");
    expect(
      ["name", "url", "comment"].map((name) => page.querySelector(`[name=${name}]`).value),
    ).toEqual(["Sample reader", "https://example.org/me", "So *very* good"]);
    expect(
      page.querySelector("[name=token][type=password][autocomplete=current-password]"),
    ).toBeTruthy();
    expect(app.blobs.dump()).toBe(before);
  });

  test("the moderator's edits are what is published", async () => {
    const app = await deploy();
    await app.approve(await app.submit(READER), { name: "Edited", url: "", comment: "**Mended**" });
    const [comment] = app.github.comments();
    expect(comment).toMatchObject({ name: "Edited", comment: "<p><strong>Mended</strong></p>" });
    expect(comment).not.toHaveProperty("url");
  });

  test.each([
    [{ token: "wrong" }, 401, "token is wrong"],
    [{ token: "" }, 401, "Enter your token"],
    [{ url: "not a site" }, 422, "not a web address"],
  ])("%o is refused, and the edits are kept", async (fields, status, message) => {
    const app = await deploy();
    const reply = await app.approve(await app.submit(), { comment: "An edit", ...fields });
    expect(reply.status).toBe(status);
    expect(reply.body).toContain(message);
    expect(dom(reply.body).querySelector("[name=comment]").value).toBe("An edit");
    expect(app.github.commits).toEqual([]);
  });

  test("the token earns a cookie that lasts 30 days, or until the token changes", async () => {
    const app = await deploy();
    const [first, second, third] = await app.submitAll([{}, {}, {}]);
    const { headers, cookie } = await app.approve(first);
    expect(headers.get("set-cookie")).toMatch(
      /Max-Age=2592000; Path=\/postbag; HttpOnly; SameSite=Lax$/,
    );
    expect(cookie).not.toContain(TOKEN);
    expect((await app.open(second, { cookie })).body).not.toContain('name="token"');
    expect((await app.approve(second, { token: "" }, { cookie })).status).toBe(200);

    setEnvironment({ POSTBAG_TOKEN: "another-sample-token-4567" });
    expect((await app.approve(third, { token: "" }, { cookie })).status).toBe(401);
    setEnvironment({ POSTBAG_TOKEN: TOKEN });
    skipAhead(31 * DAY);
    expect((await app.approve(third, { token: "" }, { cookie })).status).toBe(401);
    const extended = cookie.replace(/=\d+/, `=${Date.now() + DAY}`);
    expect((await app.approve(third, { token: "" }, { cookie: extended })).status).toBe(401);
  });

  test("on HTTPS the cookie is Secure, and signing out clears it", async () => {
    const app = await deploy();
    const request = new Request("https://example.org/postbag/sign-out", { method: "POST" });
    const { headers } = await app.site.call("comment-moderate", request);
    expect(headers.get("set-cookie")).toMatch(/^postbag=; Max-Age=0;.*Secure/);
  });

  test.each(["approve", "reject"])(
    "to %s erases the address and IP, and the link then tells",
    async (verb) => {
      const app = await deploy(WITH_NETLIFY_TOKEN);
      const id = await app.submit(READER);
      await app[verb](id);
      expect(app.blobs.dump()).not.toMatch(/reader@example.org|203\.0\.113\.7|SampleBrowser/);
      expect(app.api.submissions).toEqual([]);
      expect(app.github.commits).toHaveLength(verb === "approve" ? 1 : 0);
      expect((await app.open(id)).body).toContain(
        verb === "approve" ? "was approved" : "was rejected",
      );
    },
  );

  test("failing to delete from Netlify Forms does not fail the decision", async () => {
    const app = await deploy(WITH_NETLIFY_TOKEN);
    app.api.fail("DELETE", () => new Response(null, { status: 500 }));
    expect((await app.approve(await app.submit())).status).toBe(200);
    expect(app.api.calls).toContain("DELETE /api/v1/submissions/form1");
  });

  test("a broken link is a 404, and a GET cannot decide", async () => {
    const app = await deploy();
    const id = await app.submit();
    expect((await app.open(id.slice(1))).status).toBe(404);
    expect((await app.open("../quota/mails")).status).toBe(404);
    expect((await app.get(`/postbag/approve?id=${id}&token=${TOKEN}`)).status).toBe(405);
  });
});

describe("settings", () => {
  test.each([
    ["POSTBAG_TOKEN", "too-short-secret"],
    ["POSTBAG_TOKEN", "sample-github-credential"],
    ["POSTBAG_EMAIL", ""],
    ["POSTBAG_SMTP_URL", "https://user:hidden-password@example.org"],
    ["POSTBAG_GITHUB_TOKEN", ""],
    ["POSTBAG_GITHUB_REPO", "only-a-name"],
    ["POSTBAG_FILE", "../{path}.yaml"],
    ["POSTBAG_MAILS_PER_HOUR", "plenty"],
  ])("%s=%s is named, and its value is not", async (name, value) => {
    const app = await deploy({ [name]: value });
    const log = vi.spyOn(console, "error");
    const { status, body } = await app.open("any");
    expect(status).toBe(500);
    expect(body).toMatch(new RegExp(`${name} is not (set|valid)\\. Set it to`));
    expect(body + log.mock.calls.join()).not.toContain(value || TOKEN);
  });

  test("a comment that comes while a setting is missing is kept", async () => {
    const app = await deploy({ POSTBAG_GITHUB_TOKEN: "" });
    expect((await app.site.sendEvent(app.accept())).status).toBe(500);
    expect(app.mails).toHaveLength(1);
    expect(app.waiting()).toHaveLength(1);
  });

  test("POSTBAG_FILE places the thread, for the functions and the build alike", async () => {
    const app = await deploy({
      POSTBAG_FILE: "_comments/{path}.json",
      POSTBAG_GITHUB_BRANCH: "main",
    });
    await app.approve(await app.submit());
    expect([...app.github.files.keys()]).toEqual(["_comments/posts/kites.json"]);
    await new EleventySite().deployTo(app);
    expect((await app.get("/kites/")).body).toContain("Sample comment 1.");
  });
});
