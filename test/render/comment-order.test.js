import { expect } from "vitest";
import { browserTest, follow, inspect } from "../support/browser/pages.js";
import { deploy, KITES, TOKEN } from "../support/deployment.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { entry } from "../support/sample-thread.js";

browserTest(
  "the newest can come first, a pinned one before them, each with an initial",
  async (phone) => {
    const app = await deploy();
    const comments = ["émile", "茶", "🦊", "Sample", "A", "B"].map((name, index) =>
      entry(`c${index}`, "A sample", { name, parent: index > 3 ? "c1" : undefined }),
    );
    app.github.put(KITES, JSON.stringify({ comments }));
    await new EleventySite({}, { order: "newest", avatars: true }).deployTo(app);
    const page = await phone();
    const initials = () => page.locator(".postbag-avatar").allInnerTexts();
    await page.goto(`${app.url}/kites/`);
    expect(await initials()).toEqual(["S", "🦊", "茶", "A", "B", "É"]);

    await page.goto(`${app.url}/postbag/desk/comment?path=posts/kites&id=c0`);
    await page.getByLabel("Token").fill(TOKEN);
    await follow(page, "Sign in");
    const tops = await page
      .locator(".tabs a")
      .evaluateAll((tabs) =>
        tabs.map((tab) => [tab.offsetTop, tab.getBoundingClientRect().right <= innerWidth]),
      );
    expect(new Set(tops.map(String))).toEqual(new Set([`${tops[0][0]},true`]));
    await inspect(page, "desk-pin");
    await follow(page, "Pin to the top");
    await follow(page, "See it on the post");
    await expect.poll(initials).toEqual(["É", "S", "🦊", "茶", "A", "B"]);
    await inspect(page, "avatars");

    await (
      await app.openPublished("c0")
    )("unpin");
    expect(app.github.comments()).toEqual(JSON.parse(JSON.stringify(comments)));
  },
);
