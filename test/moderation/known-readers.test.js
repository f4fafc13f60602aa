import { expect, test } from "vitest";
import { deploy, WITH_NETLIFY_TOKEN } from "../support/deployment.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { Reader } from "../support/reader.js";

const WHO = { name: "Sample regular", email: "regular@example.org" };

async function withKnownReader() {
  const app = await deploy({ POSTBAG_TRUST_AFTER: "2", POSTBAG_BLOCKED_WORDS: "casino" });
  const reader = new Reader(app);
  const forms = [];
  for (let count = 0; count < 2; count++) {
    const { id } = await reader.send(WHO);
    forms.push((await app.open(id)).body);
    await app.approve(id);
  }
  const isPublished = async (fields, sender = reader) => {
    const before = app.github.commits.length;
    await sender.send({ ...WHO, ...fields });
    return app.github.commits.length > before;
  };
  return { app, reader, forms, isPublished };
}

test("a known reader is published at once, and the moderator is told", async () => {
  const { app, forms, isPublished } = await withKnownReader();
  expect(forms).toEqual([
    expect.stringContaining("A new sender"),
    expect.stringContaining("with 1 approved comment"),
  ]);
  expect(await isPublished()).toBe(true);
  expect(app.mails.at(-1).subject).toMatch(/^Published/);
  expect(await isPublished({}, new Reader(app))).toBe(false);
  for (const comment of ["See https://example.org/", "A casino"])
    expect(await isPublished({ comment })).toBe(false);
});

test("their edit waits all the same, and their own deleting costs no trust", async () => {
  const { app, reader, isPublished } = await withKnownReader();
  const sent = await reader.send(WHO);
  await reader.edit(sent, "Changed");
  expect(app.waiting()).toHaveLength(1);
  await reader.delete(sent);
  expect(app.waiting()).toEqual([]);
  expect(await isPublished()).toBe(true);
});

test.each([
  ["Rejecting", async (app, reader) => app.reject((await reader.send({ url: "example.org" })).id)],
  ["Removing", async (app) => (await app.openPublished(app.github.comments()[0].id))("remove")],
])("%s one of theirs ends the trust", async (_deed, act) => {
  const { app, reader, isPublished } = await withKnownReader();
  await act(app, reader);
  expect(await isPublished()).toBe(false);
});

test("a stranger who uses the author's name is warned of, and waits", async () => {
  const app = await deploy({ POSTBAG_NAME: "Sample Owner", POSTBAG_TRUST_AFTER: "1" });
  await new EleventySite({}, { author: "The gardener" }).goLive(app);
  const reader = new Reader(app);
  await app.approve((await reader.send()).id);
  for (const name of ["sample  owner", "The Gärdener."]) {
    expect((await app.open((await reader.send({ name })).id)).body).toContain(
      "using the author&#39;s name",
    );
  }
  expect(app.waiting()).toHaveLength(2);
});

test("what came before they were known keeps waiting", async () => {
  const app = await deploy({ POSTBAG_TRUST_AFTER: "1", ...WITH_NETLIFY_TOKEN });
  const reader = new Reader(app);
  const [first, second] = [await reader.send(), await reader.send()];
  await app.approve(first.id);
  await app.upkeep();
  expect(app.waiting()).toEqual([second.id]);
});

test("the author's name is free only for one who was approved under it", async () => {
  const app = await deploy({ POSTBAG_NAME: "Sample Owner", POSTBAG_TRUST_AFTER: "1" });
  const reader = new Reader(app);
  const send = async () => (await reader.send({ name: "Sample Owner" })).id;
  await app.approve(await send(), { name: "Someone else" });
  const held = await send();
  expect(app.waiting()).toEqual([held]);
  await app.approve(held);
  await send();
  expect(app.github.comments()).toHaveLength(3);
});
