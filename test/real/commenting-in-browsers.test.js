import { Key } from "selenium-webdriver";
import { describe, expect, test } from "vitest";
import { liveSite } from "../support/browser/live-site.js";
import { idIn } from "../support/deployment.js";
import { entry, RICH_THREAD } from "../support/sample-thread.js";
import { EleventySite, LAYOUT } from "../support/sites/eleventy-site.js";
import { ENGINES } from "./support/engines.js";
import { Phone } from "./support/phone.js";

const comments = [entry("first", "Does a kite need a tail?")];

describe.each(Object.keys(ENGINES))("in %s", (engine) => {
  test("a reader with no JavaScript replies, is thanked, and finds the reply in the rebuilt page", async () => {
    const app = await liveSite({ comments });
    const phone = await Phone.with(engine, { hasScript: false });
    await phone.open(`${app.url}/kites/`);
    expect(await phone.text()).not.toContain("Preview");
    await phone.tap("Reply");
    await phone.sees("Leave a reply");
    await phone.type("Comment", "Only in a *strong* wind");
    await phone.type("Name", "Sample visitor");
    await phone.follow("Send comment");
    await phone.sees("Thank you");
    await phone.look("thanks");

    await app.approve(idIn(app.mails[0]));
    await new EleventySite({ "posts/kites.11tydata.json": { comments } }).deployTo(app);
    await phone.follow("Back to the post");
    await phone.reload();
    await phone.sees("Only in a strong wind", "#comment-first .postbag-comment");
  });

  test("a reader with the script drafts, previews, sends, edits and deletes a reply", async () => {
    const app = await liveSite({ comments, options: { privacy: "/privacy/" } });
    const phone = await Phone.with(engine);
    await phone.open(`${app.url}/kites/`);
    await phone.tap("Reply");
    await phone.type("Comment", "Only in a *strong* wind");
    await phone.type("Email", "sample@example.org");
    await phone.tap("Mail me when someone replies");
    await phone.open(`${app.url}/kites/`);
    await phone.tap("Preview");
    await phone.sees("Only in a strong wind", "#comment-first .postbag-preview");
    expect(await (await phone.field("Mail me")).isSelected()).toBe(true);
    await phone.inspect("reader-preview");
    await phone.tap("Send comment");
    await phone.sees("Awaiting moderation", "#comment-first");

    await app.approve(idIn(app.mails[0]));
    await phone.open(`${app.url}/kites/`);
    await phone.sees("Only in a strong wind", "#comment-first .postbag-comment");
    const editor = () => phone.find('//*[@class="postbag-editor"]/textarea');
    await phone.tap("Edit");
    await (await editor()).sendKeys(Key.ESCAPE);
    await phone.tap("Edit");
    await (await editor()).sendKeys(Key.END, ", I think");
    await phone.reload();
    expect(await (await editor()).getAttribute("value")).toContain("I think");
    await phone.inspect("reader-editor");
    await phone.tap("Save");
    await phone.sees("Your edit is awaiting moderation");

    await phone.tap("Delete");
    await phone.confirm();
    await phone.sees("Deleted");
    expect(app.github.published().map(({ id }) => id)).toEqual(["first"]);
  });

  test.each([
    ["light", "background: #fdf6e3; color: #222"],
    ["dark", "background: #111"],
  ])("a rich thread and the form are readable on a %s page", async (name, style) => {
    const link = name === "dark" ? "a { color: #9cf }" : "";
    const layout = LAYOUT.replace("</head>", `<style>body { ${style} } ${link}</style></head>`);
    const app = await liveSite({ ...RICH_THREAD, files: { "_includes/post.njk": layout } });
    const phone = await Phone.with(engine);
    await phone.open(`${app.url}/kites/`);
    await phone.inspect(`thread-on-${name}`, ".postbag");
    await phone.tap("Remember me");
    await phone.look(`form-on-${name}`);
  });
});
