import { expect, test } from "vitest";
import { deploy, KITES, WITH_NETLIFY_TOKEN } from "../support/deployment.js";
import { dom, texts } from "../support/dom.js";
import { EleventySite, post } from "../support/sites/eleventy-site.js";
import { DAY, skipAhead } from "../support/time.js";

test("posts with look-alike or unusual names each get their own thread, and show it", async () => {
  const app = await deploy();
  const names = [
    "茶-żółw",
    "山-żółw",
    "é".normalize("NFD"),
    "release-2.5",
    "release-25",
    "my garden notes",
    "soup",
    "soup-2",
    "100%",
  ];
  const site = new EleventySite(
    Object.fromEntries(names.map((name) => [`posts/${name}.md`, post(name)])),
  );
  await site.deployTo(app);
  for (const name of names) {
    for (const spelling of ["NFC", "NFD"]) {
      await app.approve(
        await app.submit({
          path: `posts/${name}`.normalize(spelling),
          comment: `${spelling} ${name}`,
        }),
      );
    }
  }
  await site.deployTo(app);
  for (const name of names)
    expect(texts(dom(site.page(name)), ".postbag-text")).toEqual([`NFC ${name}`, `NFD ${name}`]);
});

test("the address that the form was sent from plays no part", async () => {
  const app = await deploy();
  await app.approve(await app.submit({ referrer: `${app.url}/kites/?ref=letter#end` }));
  expect([...app.github.files.keys()]).toEqual([KITES]);
});

test.each([
  ["example.org/me", "https://example.org/me"],
  ["", undefined],
  ["not an address at all", undefined],
  ["javascript:alert(1)", undefined],
  ["reader@example.org", undefined],
  ["http://", undefined],
  ["https://bücher.example/", "https://xn--bcher-kva.example/"],
])("the website “%s” becomes %s", async (url, stored) => {
  const app = await deploy();
  expect((await app.publish({ url })).url).toBe(stored);
});

test("code keeps its characters through two edits", async () => {
  const app = await deploy();
  const code = 'if (n < 3 && ok) show("<em>") &amp;';
  const id = await app.submit({ comment: `\`\`\`js\n${code}\n\`\`\`` });
  const typedIn = ({ body }) =>
    dom(body.replace(/(<\/?)textarea/g, "$1pre")).querySelector("[name=comment]").textContent;
  const first = await app.approve(id, {
    token: "wrong",
    comment: `${typedIn(await app.open(id))}\nOne`,
  });
  await app.approve(id, { comment: `${typedIn(first)}\nTwo` });
  const [{ comment }] = app.github.comments();
  expect(dom(comment).querySelector("code").textContent).toBe(`${code}\n`);
  expect(comment).toContain("One<br>\nTwo");
});

test("names, titles and template syntax are stored as typed and escaped once", async () => {
  const app = await deploy();
  const title = `What's "new" & Чай ☕`;
  const site = new EleventySite({ "posts/kites.md": post(title) });
  await site.deployTo(app);
  const names = ["Pip & D'Test", "Zoë 🦊", "שלום"];
  const comment = "Try {{ 6 | plus: 1 }} or {% if x %} or {# note";
  for (const name of names) await app.publish({ name, comment });
  expect(app.mails.map(({ subject }) => subject)).toEqual(
    names.map((name) => `Comment from ${name} on “${title}”`),
  );
  for (const name of names) expect(app.github.text(KITES)).toContain(name);
  await site.deployTo(app);
  expect(texts(dom(site.page()), ".postbag-comment b[dir=auto]")).toEqual(names);
  expect(texts(dom(site.page()), ".postbag-text[dir=auto]")).toEqual(names.map(() => comment));
});

test("CRLF gives a line break, then a new paragraph", async () => {
  const app = await deploy();
  expect(await app.publish({ comment: "red\r\ngreen\r\n\r\nblue" })).toMatchObject({
    comment: "<p>red<br>\ngreen</p>\n<p>blue</p>",
    markdown: "red\ngreen\n\nblue",
  });
});

test("damaged optional fields are dropped, and the moderator is told", async () => {
  const app = await deploy();
  const id = await app.submit({
    email: "reader at example",
    url: "what?!",
    name: { file: "x" },
    parent: "gone",
  });
  expect(app.mails[0].text).toMatch(
    /“name” was not text.*website “what\?!” is not valid.*email address is not valid/s,
  );
  expect((await app.open(id)).body).toContain("not in this thread");
  await app.approve(id);
  expect(Object.keys(app.github.comments()[0])).toEqual([
    "id",
    "date",
    "name",
    "comment",
    "markdown",
  ]);
});

test("comments stand in the order that they were sent, whatever the order of approval", async () => {
  const app = await deploy();
  const a = await app.submit({ comment: "A" });
  const b = await app.publish({ comment: "B" });
  await app.publish({ comment: "Reply", parent: b.id });
  await app.approve(a);
  expect(app.github.comments()).toMatchObject([
    { markdown: "A" },
    { markdown: "B" },
    { parent: b.id },
  ]);
});

test.each(["12:03:00.000", "12:09:59.950"])(
  "a form posted twice in 100 ms, from %s, is one comment and one mail",
  async (time) => {
    const app = await deploy(WITH_NETLIFY_TOKEN);
    const start = Date.parse(`2026-01-01T${time}Z`);
    const twins = [100, 0].map((delay) =>
      app.accept({ comment: "Twice" }, { created_at: new Date(start + delay).toISOString() }),
    );
    await Promise.all(twins.map((payload) => app.site.sendEvent(payload)));
    expect(app.mails).toHaveLength(1);
    expect(app.waiting()).toHaveLength(1);
    await app.approve(app.waiting()[0]);
    expect(app.api.submissions).toEqual([]);
  },
);

test("the same words on another day are another comment", async () => {
  const app = await deploy();
  await app.publish({ comment: "Thanks" });
  skipAhead(DAY);
  await app.publish({ comment: "Thanks" });
  expect(app.github.comments()).toHaveLength(2);
});

test("a comment on a post that was renamed can be pointed at the new one", async () => {
  const app = await deploy();
  await app.publish();
  const id = await app.submit();
  app.listPosts({ "posts/paper-kites": { title: "Paper kites" } });
  expect((await app.approve(id)).status).toBe(422);
  const choice = dom((await app.open(id)).body).querySelector(
    "select[name=path] option:last-child",
  );
  await app.approve(id, { path: choice.getAttribute("value") });
  expect(app.github.comments()).toHaveLength(1);
  expect(app.github.comments("posts/paper-kites")).toHaveLength(1);
});

test("the same words from two nameless readers are two comments", async () => {
  const app = await deploy();
  const thanks = (ip) => ({ name: "", comment: "Thanks!", ip });
  expect(await app.submitAll(["192.0.2.1", "192.0.2.2", "192.0.2.2"].map(thanks))).toHaveLength(2);
});
