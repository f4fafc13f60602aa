import { expect } from "vitest";
import { browserTest } from "../support/browser/pages.js";
import { idIn } from "../support/deployment.js";
import { liveSite, visitor } from "../support/browser/live-site.js";

/* What a reader does after a failure, or in a second tab. */

async function failToSend(reader, text) {
  await reader.box.fill(text);
  await reader.button("Send comment").tap();
  await reader.page.getByText("could not be sent").waitFor();
}

/** The same reader, in another tab. */
const secondTab = (reader, app) => visitor(() => reader.page.context().newPage(), app);

browserTest("what the plain form has sent is not kept as a draft", async (phone) => {
  const reader = await visitor(phone, await liveSite());
  await reader.page.context().setOffline(true);
  await failToSend(reader, "Sent at the second try");
  await reader.page.context().setOffline(false);
  await reader.button("Send comment").tap();
  await reader.page.waitForURL(/thanks/);
  await reader.open();
  expect(await reader.box.inputValue()).toBe("");
});

browserTest("what the plain form could not send either is still a draft", async (phone) => {
  const reader = await visitor(phone, await liveSite());
  await reader.page.route("**/thanks/", (route) => route.abort());
  await failToSend(reader, "Not to be lost");
  await reader.button("Send comment").tap();
  await reader.box.waitFor({ state: "detached" });
  await reader.open();
  expect(await reader.box.inputValue()).toBe("Not to be lost");
});

browserTest("a comment whose answer was lost is not offered again", async (phone) => {
  const reader = await visitor(phone, await liveSite());
  await reader.page.route("**/thanks/", async (route) => {
    await route.fetch();
    await route.abort();
  });
  await failToSend(reader, "It has arrived");
  await reader.open();
  await reader.page.locator(".postbag-awaiting").waitFor();
  expect(await reader.box.inputValue()).toBe("");
});

browserTest("a comment that one tab has deleted can be deleted in the other", async (phone) => {
  const app = await liveSite();
  const reader = await visitor(phone, app);
  await reader.send("A sample");
  await app.approve(idIn(app.mails.at(-1)));
  const other = await secondTab(reader, app);
  await other.button("Delete").tap();
  await expect.poll(other.said).toBe("Deleted");
  await reader.button("Delete").tap();
  await expect.poll(reader.said).toBe("Deleted");
  expect(await reader.page.getByText("A sample").count()).toBe(0);
});

browserTest(
  "saving an edit of a comment that is gone says so, and keeps the text",
  async (phone) => {
    const app = await liveSite();
    const reader = await visitor(phone, app);
    await reader.send("A sample");
    await reader.button("Edit").tap();
    const editor = reader.page.locator(".postbag-editor textarea");
    await editor.fill("A long edit");
    await app.reject(idIn(app.mails.at(-1)));
    await reader.button("Save").tap();
    await expect.poll(reader.said).toBe("This comment was removed.");
    expect(await editor.inputValue()).toBe("A long edit");
  },
);

browserTest(
  "Remember me, ticked in a second tab, fills in what the first one gave",
  async (phone) => {
    const app = await liveSite();
    const reader = await visitor(phone, app);
    const other = await secondTab(reader, app);
    await reader.page.getByLabel("Name").fill("Sample visitor");
    await reader.page.getByLabel("Remember me").check();
    await other.page.getByLabel("Remember me").check();
    expect(await other.page.getByLabel("Name").inputValue()).toBe("Sample visitor");
  },
);

browserTest(
  "Remember me, unticked in one tab, does not stay ticked in the other",
  async (phone) => {
    const app = await liveSite();
    const reader = await visitor(phone, app);
    await reader.page.getByLabel("Remember me").check();
    await (await secondTab(reader, app)).page.getByLabel("Remember me").uncheck();
    await reader.box.fill("A sample");
    expect(await reader.page.getByLabel("Remember me").isChecked()).toBe(false);
  },
);
