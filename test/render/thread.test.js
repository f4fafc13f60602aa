import { expect, test } from "vitest";
import { parseOptions } from "../../src/render/options.ts";
import { KITES } from "../support/deployment.js";
import { dom, textOf, texts } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { liveSite } from "../support/browser/live-site.js";
import { entry } from "../support/sample-thread.js";

const built = async (comments, options, env) =>
  dom((await new EleventySite({ [KITES]: { comments } }, options).build({ env })).page());

test.each([
  [{ parent: "c" }, "a b c pinned d e"],
  [{ parent: "e" }, "a b c pinned d e"],
])("a reply that is pinned past the last indent, with %j, moves up", async (place, order) => {
  const chain = [..."abcde"].map((id, index) => entry(id, id, { parent: "abcde"[index - 1] }));
  const page = await built([...chain, entry("pinned", "pinned", { ...place, pinned: true })]);
  expect(texts(page, ".postbag-text").join(" ")).toBe(order);
});

test("an avatar shows a whole sign", async () => {
  const names = ["🇧🇷", "👩‍👩‍👧", "🙂 émile", "e\u0301mile", "किरण"];
  const page = await built(
    names.map((name, id) => entry(`c${id}`, "A sample", { name })),
    { avatars: true },
  );
  expect(texts(page, ".postbag-avatar")).toEqual(["🇧🇷", "👩‍👩‍👧", "É", "E\u0301", "कि"]);
});

test("where a rule may publish at once, the built page does not say that a comment waits", async () => {
  const page = await built([], {}, { POSTBAG_PUBLISH_WITHIN_DAYS: "7" });
  expect(texts(page, "#postbag-sent")).toEqual(["Your comment has been sent."]);
});

test("an older reply with no name has the option author's on the desk too", async () => {
  const comments = [entry("old", "A sample", { name: undefined, isAuthorReply: true })];
  const app = await liveSite({ comments, options: { author: "Sample author" } });
  const form = await app.open(await app.submit({ parent: "old" }));
  for (const page of [
    await app.desk("/published?q=sample+author"),
    await app.desk("/comment?path=posts/kites&id=old"),
  ])
    expect(texts(dom(page.body), ".card h2")).toEqual(["Sample author"]);
  expect(textOf(form.body)).toContain("In reply to Sample author");
});

test.each([
  [{ order: "latest" }, 'it must be "oldest" or "newest".'],
  [{ avatars: "yes" }, "it must be true or false, with no quotes."],
  [{ author: 7 }, "it must be a text in quotes."],
  [{ labels: "x" }, "it must be names and values in { }."],
])("the options %j are refused in plain words", (options, words) => {
  expect(() => parseOptions(options)).toThrow(words);
});
