import { expect, test } from "vitest";
import { deploy, KITES } from "../support/deployment.js";
import { dom, textOf, texts } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { refusal } from "../stand-ins/github.js";
import { MINUTE, skipAhead } from "../support/time.js";

const DATE = "2009-06-1801:13:54Z";
const OLDER = [
  { date: DATE, name: "Sample one", comment: "It's <i>old</i>\n\ntext", extra: 1 },
  { date: DATE, name: "Sample two", comment: "Same second" },
  { date: "2009-06-19T00:00:00Z", isAuthorReply: true, comment: "An answer" },
];

async function withOlder() {
  const app = await deploy();
  app.github.put(KITES, JSON.stringify({ comments: OLDER }));
  return app;
}

test("approving with a reply makes one commit, and the reply has the badge", async () => {
  const app = await deploy({ POSTBAG_NAME: "Sample author" });
  const id = await app.submit();
  await Promise.all([1, 2].map(() => app.approve(id, { reply: "*Thanks*" })));
  const [comment, reply, ...more] = app.github.comments();
  expect(reply).toMatchObject({
    name: "Sample author",
    parent: comment.id,
    isAuthorReply: true,
    comment: "<p><em>Thanks</em></p>",
  });
  expect(more).toEqual([]);
  expect(app.github.commits).toHaveLength(1);
  const late = await app.approve(id, { reply: "Too late" });
  expect(textOf(late.body)).toMatch(/Already approved.*Your reply was not published Too late/);
});

test("the author can reply to any published comment, once however often the form is sent", async () => {
  const app = await withOlder();
  const send = await app.openPublished(`${DATE}-2`);
  expect((await send("reply", { reply: " " })).status).toBe(422);
  await send("reply", { reply: "Years later" });
  expect((await send("reply", { reply: "Years later" })).body).toContain("already been done");
  expect(app.github.comments()).toEqual([
    ...OLDER,
    expect.objectContaining({ parent: `${DATE}-2`, isAuthorReply: true }),
  ]);
});

test.each(["reply", "edit", "remove"])(
  "a token that has lost its access is named at %s, and the comment is not called removed",
  async (action) => {
    const app = await withOlder();
    const send = await app.openPublished(DATE);
    app.github.hiddenUntil = Infinity;
    const { status, body } = await send(action, { reply: "Kept", comment: "Kept" });
    expect(status).toBe(502);
    expect(textOf(body)).toMatch(/cannot find the repository.*POSTBAG_GITHUB_TOKEN has access/);
    expect(app.github.comments()).toEqual(OLDER);
  },
);

test("comments are found across the site, built or not, by word, name or post", async () => {
  const app = await withOlder();
  await new EleventySite().deployTo(app);
  await app.publish({ name: "Zoë", comment: 'Fresh & "new"' });
  const found = async (query) =>
    texts(dom((await app.desk(`/published?${new URLSearchParams(query)}`)).body), ".card h2");
  expect((await found({})).slice(0, 2)).toEqual(["Zoë", "Author"]);
  expect(await found({ q: "OLD it's" })).toEqual(["Sample one"]);
  expect(await found({ q: 'zoë & "new"' })).toEqual(["Zoë"]);
  expect(await found({ q: "second", path: "posts/kites" })).toEqual(["Sample two"]);
});

test("an edit is in git and in the API at once, and code survives two of them", async () => {
  const app = await deploy();
  const code = '```\nif (n < 3 && ok) show("<em>")\n```';
  const before = await app.publish({ comment: code, url: "example.org" });
  await new EleventySite().deployTo(app);
  await (
    await app.openPublished(before.id)
  )("edit", { name: "First edit" });
  const { body } = await (
    await app.openPublished(before.id)
  )("edit", { name: "Second edit", url: "" });
  expect(textOf(body)).toContain("history keeps the old text");
  expect(app.github.comments()).toEqual([{ ...before, name: "Second edit", url: undefined }]);
  expect((await app.read()).comments).toMatchObject([
    { name: "Second edit", comment: before.comment },
  ]);
});

test("an older entry is edited as HTML, and keeps its other keys and its anchor", async () => {
  const app = await withOlder();
  await (
    await app.openPublished(DATE)
  )("edit", { comment: "It's <b>mended</b><script>x</script>" });
  expect(app.github.comments()).toEqual([
    { ...OLDER[0], comment: "<p>It&#39;s <b>mended</b></p>" },
    ...OLDER.slice(1),
  ]);
  expect(app.github.commits.at(-1).message).toMatch(/^Edit a comment\n/);
});

test("removing leaves a marker, which the API shows at once, and only above replies", async () => {
  const app = await deploy();
  const [parent, lone] = [
    await app.publish({ email: "reader@example.org", notify: "on" }),
    await app.publish(),
  ];
  const reply = await app.publish({ parent: parent.id });
  await new EleventySite().deployTo(app);
  for (const { id } of [parent, lone]) await (await app.openPublished(id))("remove");
  const marker = { id: parent.id, date: parent.date, deleted: true };
  expect(app.github.comments()).toEqual([
    marker,
    { id: lone.id, date: lone.date, deleted: true },
    reply,
  ]);
  expect(await app.read()).toEqual({
    total: 1,
    comments: [{ ...marker, comment: "", replies: 1 }],
  });
  expect(app.blobs.dump()).not.toContain("reader@example.org");
});

test("removing an older entry does not hand its anchor to another from the same second", async () => {
  const app = await withOlder();
  await (
    await app.openPublished(DATE)
  )("remove");
  const page = dom((await new EleventySite().pull(app.github).then((site) => site.build())).page());
  expect([...page.querySelectorAll("li")].map(({ id }) => id)).toEqual([
    `comment-${DATE}-2`,
    `comment-${OLDER[2].date}`,
  ]);
});

test("a stale page or a refusal changes nothing, and the typed text comes back", async () => {
  const app = await deploy();
  const { id } = await app.publish();
  const stale = await app.openPublished(id);
  await (
    await app.openPublished(id)
  )("edit", { comment: "Edited elsewhere" });
  function expectKept(reply, status) {
    expect(reply.status).toBe(status);
    expect(reply.body).toContain("Typed here");
  }

  expectKept(await stale("edit", { comment: "Typed here" }), 409);
  expect((await stale("remove")).status).toBe(409);
  const current = await app.openPublished(id);
  app.github.intercept = () => refusal(401, "Bad credentials");
  expectKept(await current("reply", { reply: "Typed here" }), 502);
  app.github.mend();
  expect(app.github.comments()).toMatchObject([{ markdown: "Edited elsewhere" }]);

  await current("remove");
  expectKept(await current("reply", { reply: "Typed here" }), 404);
  expect(app.github.published()).toEqual([]);
});

test("a removal is not fooled by a read that lags or finds nothing", async () => {
  const app = await deploy();
  const [first, second] = [await app.publish(), await app.publish()];
  const [removeFirst, removeSecond] = [
    await app.openPublished(first.id),
    await app.openPublished(second.id),
  ];
  app.github.staleReads = 1;
  await removeSecond("remove");
  skipAhead(MINUTE);
  app.github.fail("GET", () => refusal(404, "Not Found"));
  expect((await removeFirst("remove")).status).toBe(502);
  expect(app.github.published()).toEqual([first]);
});

test("an edit that reached git but not the store reaches the API when it is sent again", async () => {
  const app = await deploy();
  const send = await app.openPublished((await app.publish()).id);
  app.github.fail("PUT", (proceed) => (app.blobs.fail("PUT", Response.error), proceed()));
  expect((await send("edit", { name: "Edited" })).body).toContain("Send this page again");
  app.blobs.mend();
  await send("edit", { name: "Edited" });
  expect((await app.read()).comments).toMatchObject([{ name: "Edited" }]);
});

test("a change that the store cannot be told of is not made", async () => {
  const app = await deploy();
  const send = await app.openPublished((await app.publish()).id);
  app.blobs.fail("PUT", Response.error);
  expect((await send("edit", { name: "Edited" })).status).toBe(503);
  expect(app.github.commits).toHaveLength(1);
});

test("edits that come after an unconfirmed approval had landed are not dropped in silence", async () => {
  const app = await deploy();
  const id = await app.submit();
  app.github.fail(
    "PUT",
    async (proceed) => (await proceed(), app.github.fail("GET", Response.error), Response.error()),
  );
  expect((await app.approve(id, { reply: "First reply" })).status).toBe(502);
  app.github.mend();
  const { body } = await app.approve(id, { comment: "Mended", reply: "Second reply" });
  expect(textOf(body)).toMatch(/in other words.*Mended.*Your reply was not published Second reply/);
});
