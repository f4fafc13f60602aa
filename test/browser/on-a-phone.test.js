import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { liveSite, visitor } from "../support/browser/live-site.js";
import { browserTest, follow, inspect } from "../support/browser/pages.js";
import { idIn, times } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { ROOT } from "../support/folders.js";
import { entry } from "../support/sample-thread.js";
import { EleventySite, LAYOUT, post } from "../support/sites/eleventy-site.js";

/* What happens to readers on phones: lost connections, reloads, slow pages, printing. */

browserTest("a comment that is sent offline, and again online, is its writer's", async (phone) => {
  const app = await liveSite();
  const reader = await visitor(phone, app);
  await reader.page.context().setOffline(true);
  await reader.box.fill("Sent at the second try");
  for (let tries = 0; tries < 2; tries++) {
    await reader.button("Send comment").tap();
    await reader.page.getByText("could not be sent").waitFor();
  }
  await reader.page.context().setOffline(false);
  await follow(reader.page, "Send comment");
  await follow(reader.page, "Back to the post");
  await expect
    .poll(() => reader.page.locator(".postbag-awaiting").allInnerTexts())
    .toEqual([expect.stringMatching(/Sent at the second try\s+Edit\s+Delete/)]);
});

browserTest("a preview that failed offline works once the reader is online", async (phone) => {
  const reader = await visitor(phone, await liveSite());
  await reader.box.fill("A *sample*");
  await reader.page.context().setOffline(true);
  await reader.button("Preview").tap();
  await reader.page.getByText("preview is not available").waitFor();
  await reader.page.context().setOffline(false);
  await reader.button("Preview").tap();
  expect(await reader.page.locator(".postbag-preview em").innerText()).toBe("sample");
});

browserTest("a draft keeps its wish for reply mails, and the lack of it", async (phone) => {
  const reader = await visitor(phone, await liveSite());
  const box = reader.page.getByLabel("Mail me when someone replies");
  await reader.box.fill("A sample");
  for (const isWanted of [true, false]) {
    await box.setChecked(isWanted);
    await reader.open();
    expect(await box.isChecked()).toBe(isWanted);
  }
});

for (const [moment, request] of [
  ["the list of changes", /api\/thread$/],
  ["the thread", /api\/thread\?path/],
]) {
  browserTest(
    `a linked comment shows if a build ends before ${moment} is fetched`,
    async (phone) => {
      const app = await liveSite();
      const { id } = await app.publish({ comment: "The linked sample" });
      const page = await phone();
      await page.route(request, async (route) => {
        await new EleventySite().deployTo(app);
        await route.continue();
      });
      await page.goto(`${app.url}/kites/#comment-${id}`);
      expect(await page.locator(`#comment-${id} .postbag-text`).innerText()).toBe(
        "The linked sample",
      );
    },
  );
}

browserTest("a printed post has its comments, and no form or buttons", async (phone) => {
  const comments = times(61, (index) => entry(`sample${index}`, "A sample"));
  const reader = await visitor(phone, await liveSite({ comments, options: { postFeeds: true } }));
  await reader.send("Not published yet");
  await reader.page.getByLabel("Reply", { exact: true }).first().tap();
  await reader.page.emulateMedia({ media: "print" });
  const printed = await reader.page.locator(".postbag").innerText();
  expect(printed.match(/A sample/g)).toHaveLength(61);
  expect(printed).not.toMatch(/reply|send|not published|feed/i);
});

browserTest("an unticked box takes the colours of a dark page", async (phone) => {
  const style = "<style>body { background: #111; color: #ddd }</style></head>";
  const files = { "_includes/post.njk": LAYOUT.replace("</head>", style) };
  const { page } = await visitor(phone, await liveSite({ files }));
  const looks = await page.locator(".postbag-notify input").evaluateAll((boxes) =>
    boxes.map((box) => {
      const { appearance, backgroundColor, color, borderTopWidth } = getComputedStyle(box);
      return [appearance, backgroundColor, color, borderTopWidth].join(" ");
    }),
  );
  expect(looks).toEqual(times(2, () => "none rgba(0, 0, 0, 0) rgb(221, 221, 221) 1px"));
  await inspect(page, "dark-boxes");
});

async function editing(phone) {
  const app = await liveSite();
  const reader = await visitor(phone, app);
  await reader.send("A sample");
  await app.approve(idIn(app.mails[0]));
  await reader.open();
  await reader.button("Edit").tap();
  const editor = reader.page.locator(".postbag-editor textarea");
  await editor.fill("A better sample");
  return { reader, editor };
}

browserTest("Escape closes the editor, as Cancel does", async (phone) => {
  const { reader, editor } = await editing(phone);
  await editor.press("Escape");
  expect(await editor.count()).toBe(0);
  expect(await reader.focus()).toMatch(/^Edit/);
  await reader.open();
  await reader.button("Edit").waitFor();
  expect(await editor.count()).toBe(0);
});

browserTest("an unsaved edit is kept over a reload, until it is saved", async (phone) => {
  const { reader, editor } = await editing(phone);
  await reader.open();
  expect(await editor.inputValue()).toBe("A better sample");
  await reader.button("Save").tap();
  await reader.page.getByText("Your edit is awaiting moderation").waitFor();
  await reader.open();
  await reader.button("Edit").waitFor();
  expect(await editor.count()).toBe(0);
});

browserTest(
  "the thank-you page leads back to the post, in its language, with no script",
  async (phone) => {
    const files = {
      "posts/soup.md": post("Soup"),
      "posts/drachen.md": post("Drachen", "lang: de"),
    };
    const app = await liveSite({ files });
    const page = await phone({ javaScriptEnabled: false });
    for (const [slug, words] of [
      ["soup", "Back to the post"],
      ["drachen", "Zurück zum Beitrag"],
    ]) {
      await page.goto(`${app.url}/${slug}/`);
      await page.locator("[name=comment]").fill(`A sample on ${slug}`);
      await Promise.all([page.waitForEvent("load"), page.locator("[type=submit]").tap()]);
      expect(await page.getByRole("link").allInnerTexts()).toEqual([words]);
      expect(await page.getByRole("heading").count()).toBe(1);
      await follow(page, words);
      expect(page.url()).toBe(`${app.url}/${slug}/`);
    }
    await page.goto(`${app.url}/postbag/thanks/#de`);
    expect(await page.getByRole("link").allInnerTexts()).toEqual(["Zurück zur Website"]);
  },
);

test.each([
  ["/privacy/", "https://example.org/blog/", "/blog/privacy/"],
  ["https://legal.example/?a=1&b=2", "https://example.org/", "https://legal.example/?a=1&b=2"],
])(
  "the option privacy links the form to %s, in the page's language",
  async (privacy, url, href) => {
    const files = { "posts/drachen.md": post("Drachen", "lang: de") };
    const site = await new EleventySite(files, { privacy, url }).build();
    const link = dom(site.page("drachen")).querySelector("form .postbag-privacy a");
    expect(link.getAttribute("href")).toBe(href);
    expect(link.textContent).toBe("Datenschutzerklärung");
  },
);

test.each(["javascript:alert(1)", "privacy", "//elsewhere.example"])(
  "%s is refused as the option privacy",
  async (privacy) => {
    const build = new EleventySite({}, { privacy }).build();
    await expect(build).rejects.toThrow(/“privacy” is not valid: expected a path such as/);
  },
);

for (const javaScriptEnabled of [true, false]) {
  const name = `the manual's consent box holds the form back ${javaScriptEnabled ? "with" : "without"} the script`;
  browserTest(name, async (phone) => {
    const [, box] = /## Ask for consent[^]*?```html\n([^]*?)```/.exec(
      readFileSync(`${ROOT}/docs/appearance.md`, "utf8"),
    );
    const files = { "_includes/post.njk": LAYOUT.replace("</main>", `${box}</main>`) };
    const app = await liveSite({ files, options: { privacy: "/privacy/" } });
    const reader = await visitor(phone, app, { javaScriptEnabled });
    await reader.box.fill("A sample");
    await reader.button("Send comment").tap();
    expect(await reader.page.locator(":focus").getAttribute("type")).toBe("checkbox");
    await inspect(reader.page, "privacy");
    expect(app.waiting()).toEqual([]);
    await reader.page.getByLabel("I agree").check();
    await reader.button("Send comment").tap();
    await expect.poll(() => app.waiting()).toHaveLength(1);
  });
}
