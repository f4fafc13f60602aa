import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { browserTest } from "../support/browser/pages.js";
import { deploy } from "../support/deployment.js";
import { EleventySite, LAYOUT, post } from "../support/sites/eleventy-site.js";
import { ROOT } from "../support/folders.js";
import { expectEnhancedThroughNavigation } from "../support/browser/navigation.js";

const ROUTERS = {
  Turbo: readFileSync(`${ROOT}/node_modules/@hotwired/turbo/dist/turbo.es2017-esm.js`, "utf8"),
  "a router that swaps HTML and runs no script": `
    const show = async () => {
      const next = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
      document.querySelector("main").innerHTML = next.querySelector("main").innerHTML;
    };
    addEventListener("popstate", show);
    addEventListener("click", (event) => {
      if (!event.target.matches("nav a")) return;
      event.preventDefault();
      history.pushState(null, "", event.target.href);
      show();
    });`,
};

for (const [name, script] of Object.entries(ROUTERS)) {
  browserTest(`with ${name}, each post is as on a direct load, after Back too`, async (phone) => {
    const app = await deploy();
    const layout = LAYOUT.replace(
      "</head><body>",
      '<script type="module" src="/router.js"></script><script type="module" src="/postbag/postbag.js?again"></script></head><body><nav><a href="/soup/">Soup</a></nav>',
    );
    await new EleventySite({
      "_includes/post.njk": layout,
      "posts/soup.md": post("Soup"),
    }).deployTo(app);
    app.site.files.set("/router.js", script);
    await app.publish({ path: "posts/soup", comment: "Not built yet" });
    const page = await phone();
    await page.goto(`${app.url}/kites/`);

    await expectEnhancedThroughNavigation(page, "Soup", () =>
      page.getByText("Not built yet").waitFor(),
    );
    expect(app.mails.slice(1).map(({ subject }) => subject)).toEqual([
      "Comment from Anonymous on “Kites”",
    ]);
  });
}
