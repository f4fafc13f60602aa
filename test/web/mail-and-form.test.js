import { describe, expect, test } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { deploy, OWNER, TOKEN } from "../support/deployment.js";
import { dom, texts } from "../support/dom.js";

async function withReply(comment) {
  const app = await deploy();
  const parent = await app.publish({ name: "Sample <Ann>", comment: "Tails & *spars*?" });
  const id = await app.submit({ parent: parent.id, comment });
  return { app, id, mail: app.mails.at(-1) };
}

describe("the moderator's mail", () => {
  test("has a sender's name", async () => {
    const { mail } = await withReply("Yes.");
    expect(mail.from).toEqual({ name: "Postbag", address: OWNER });
  });

  test("begins with whom the comment answers and its own words, in text and in HTML", async () => {
    const { mail } = await withReply("Only **bamboo** & <silk>");
    const preview = "To Sample <Ann>: Only bamboo & <silk>";
    expect(mail.text.split("\n")[0]).toBe(preview);
    expect(texts(dom(mail.html), "body")[0].startsWith(preview)).toBe(true);
    expect(texts(dom(mail.html), "p")).toContain("In reply to Sample <Ann>: Tails & spars?");
  });

  test("has its own link first and early, whatever the comment begins with", async () => {
    const { id, mail } = await withReply(`https://elsewhere.example/ ${"<&> ".repeat(4900)}`);
    expect(linkIn(mail)).toContain(id);
    expect(mail.text.slice(0, 500)).toContain(id);
    expect(mail.html.slice(0, 4000)).toContain(id);
  });

  test("goes without the parent if the site cannot be read", async () => {
    const app = await deploy();
    const parent = await app.publish();
    app.site.fail("GET", () => new Response("", { status: 500 }));
    expect(await app.submit({ parent: parent.id })).toEqual(expect.any(String));
  });
});

test("a reader's mail comes in the site's name", async () => {
  const app = await deploy();
  await app.publish({ email: "reader@example.org", notify: "on" });
  expect(app.mailbox.to("reader@example.org")[0].from.name).toBe(new URL(app.url).host);
});

describe("the moderation form", () => {
  test("has the parent, the comment, the reply and the token in that order, and the editor folded", async () => {
    const { app, id } = await withReply("Yes.");
    const page = dom((await app.open(id)).body);
    const parts = page.querySelectorAll(
      "blockquote, .text, [name=reply], [name=token], [name=comment]",
    );
    expect([...parts].map((part) => part.name || part.textContent.trim().slice(0, 8))).toEqual([
      "In reply",
      "Yes.",
      "reply",
      "token",
      "comment",
    ]);
    expect(page.querySelector("details[open]")).toBeNull();
  });

  test.each([
    [{ url: "not a site" }, true],
    [{ token: "wrong", name: "Another name" }, true],
    [{ token: "wrong" }, false],
  ])("after %o is refused, shows the comment once, in the editor: %s", async (fields, isOpen) => {
    const app = await deploy();
    const page = dom((await app.approve(await app.submit(), { token: TOKEN, ...fields })).body);
    expect(page.querySelectorAll(".text, details[open] [name=comment]")).toHaveLength(1);
    expect(page.querySelector("details[open] [name=comment]") !== null).toBe(isOpen);
  });

  test("tells a password manager to fill the token, and to leave every other field", async () => {
    const app = await deploy();
    const page = dom((await app.open(await app.submit())).body);
    const fields = [...page.querySelectorAll("textarea, input:not([type]), [type=password]")];
    const offered = fields.filter((field) => !field.hasAttribute("data-1p-ignore"));
    expect(offered.map((field) => field.getAttribute("autocomplete"))).toEqual([
      "username",
      "current-password",
    ]);
  });
});
