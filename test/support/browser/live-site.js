import { deploy, KITES } from "../deployment.js";
import { EleventySite } from "../sites/eleventy-site.js";

/** A live site with these comments on the post about kites. `policy` is its content security policy. */
export async function liveSite({ comments = [], files, options, settings, policy } = {}) {
  const app = await deploy(settings);
  if (comments.length > 0) app.github.put(KITES, JSON.stringify({ comments }));
  await new EleventySite(files, options).deployTo(app);
  if (policy) {
    app.site.intercept = async (_request, proceed) => {
      const response = await proceed();
      response.headers.set("content-security-policy", policy);
      return response;
    };
  }
  return app;
}

/** A reader with a browser of their own. */
export async function visitor(phone, app, options) {
  const page = await phone(options);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("dialog", (dialog) => dialog.accept());
  const reader = {
    page,
    errors,
    box: page.locator(".postbag-form").getByLabel("Comment", { exact: true }),
    button: (name) => page.getByRole("button", { name }),
    async open(path = "/kites/") {
      await page.goto("about:blank");
      await page.goto(app.url + path, { waitUntil: "networkidle" });
    },
    async send(text) {
      const before = await page.locator(".postbag-actions").count();
      await reader.box.fill(text);
      await reader.button("Send comment").tap();
      await page.locator(".postbag-actions button:first-child").nth(before).waitFor();
    },
    /** What has the focus, and in which comment. */
    focus: () =>
      page.evaluate(() => {
        const one = document.activeElement;
        const words = (one.labels?.[0] ?? one).textContent.trim().split("\n")[0];
        return [one.ariaLabel ?? words, one.closest(".postbag-comment")?.id]
          .filter(Boolean)
          .join(" in ");
      }),
    /** What a screen reader has been told. */
    said: async () => (await page.getByRole("status").allTextContents()).join(""),
  };
  await reader.open();
  return reader;
}
