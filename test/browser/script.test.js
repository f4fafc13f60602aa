import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { browserTest, inspect } from "../support/browser/pages.js";
import { deploy, idIn, times } from "../support/deployment.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { ROOT } from "../support/folders.js";

test("the script is at most 3 KB gzipped", () => {
  const script = readFileSync(`${ROOT}/dist/browser/postbag.js`);
  expect(gzipSync(script).length).toBeLessThanOrEqual(3000);
});

test("the manual gives the size of each of the script's parts", () => {
  const manual = readFileSync(`${ROOT}/docs/readers.md`, "utf8");
  for (const name of readdirSync(`${ROOT}/dist/browser`).filter((one) => one.endsWith(".js"))) {
    const stated = new RegExp(`\`${name}\` +\\| +([\\d.]+) KB`).exec(manual)?.[1];
    const bytes = gzipSync(readFileSync(`${ROOT}/dist/browser/${name}`)).length;
    expect(Math.abs(stated * 1000 - bytes), name).toBeLessThan(100);
  }
});

/** The post about kites, served under a strict CSP. */
async function open(phone, app) {
  app.site.intercept = async (_request, proceed) => {
    const response = await proceed();
    response.headers.set("content-security-policy", "default-src 'self'; img-src data:");
    return response;
  };
  const page = await phone();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (line) => /Content Security/.test(line.text()) && errors.push(line.text()));
  const load = async () => {
    await page.goto("about:blank");
    await page.goto(`${app.url}/kites/`, { waitUntil: "networkidle" });
  };
  await load();
  const box = page.getByLabel("Comment", { exact: true });
  const tap = (name) => page.getByRole("button", { name }).tap();
  return { page, errors, load, box, tap };
}

browserTest(
  "40 approvals cause at most 10 deploys, and the 40th shows with no rebuild",
  async (phone) => {
    const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0" });
    await new EleventySite().deployTo(app);
    for (const id of await app.submitAll(times(39, () => ({})))) await app.approve(id);
    const [last] = await app.submitAll([
      { comment: "The *fortieth*", parent: app.github.comments()[0].id },
    ]);
    await app.approve(last);

    const { page, errors } = await open(phone, app);
    expect(app.github.deploys.length).toBeLessThanOrEqual(10);
    expect(await page.locator(".postbag-thread h2").innerText()).toBe("40 comments");
    expect(await page.locator(".postbag-comment .postbag-comment em").innerText()).toBe("fortieth");
    expect(app.site.calls.filter((call) => call.includes("/api/"))).toHaveLength(2);
    expect(errors).toEqual([]);
  },
);

browserTest(
  "a reply is written under its parent, kept as a draft, previewed and sent in place",
  async (phone) => {
    const app = await deploy();
    await new EleventySite().deployTo(app);
    const parent = await app.publish();
    const { page, errors, load, box, tap } = await open(phone, app);
    const under = (selector) => page.locator(`#comment-${parent.id} ${selector}`);

    await under("article").getByLabel("Reply").tap();
    await box.fill("A **sample** reply <b>, with [a link](https://example.org/)");
    await page.getByLabel("Name").fill("Sample visitor");
    await load();
    expect(await under("textarea").inputValue()).toContain("A **sample** reply");

    await tap("Preview");
    expect(await page.locator(".postbag-preview strong").innerText()).toBe("sample");
    await inspect(page, "script-preview");
    await tap("Send comment");
    expect(await under(".postbag-awaiting").innerText()).toMatch(
      /Awaiting moderation\s+A sample reply <b>, with a link\s+Edit\s+Delete/,
    );
    expect(page.url()).toBe(`${app.url}/kites/`);
    expect(await box.inputValue()).toBe("");
    expect(await under("form").count()).toBe(0);
    await inspect(page, "script-awaiting");
    const reply = idIn(app.mails.at(-1));

    await box.fill("A second sample");
    await tap("Send comment");
    await expect.poll(() => page.locator(".postbag-awaiting").count()).toBe(2);
    await app.approve(reply);
    await load();
    expect(await under(".postbag-comment strong").innerText()).toBe("sample");
    await expect
      .poll(() => page.locator(".postbag-awaiting .postbag-text").allInnerTexts())
      .toEqual(["A second sample"]);
    expect(errors).toEqual([]);
  },
);

browserTest(
  "when the API and the sending fail, the text stays and the plain form takes over",
  async (phone) => {
    const app = await deploy();
    await app.publish({ comment: "Built in" });
    await new EleventySite().deployTo(app);
    const { page, errors, load, box, tap } = await open(phone, app);
    await page.route("**/*", (route) =>
      route.request().resourceType() === "fetch" ? route.abort() : route.continue(),
    );
    await page.addInitScript(() =>
      Object.defineProperty(window, "localStorage", { get: () => null }),
    );
    await load();
    expect(await page.locator(".postbag-thread").innerText()).toContain("Built in");

    await box.fill("Not to be lost");
    await tap("Preview");
    await page.getByText("preview is not available").waitFor();
    await tap("Send comment");
    await page.getByText("could not be sent").waitFor();
    expect(await box.inputValue()).toBe("Not to be lost");
    await tap("Send comment");
    await page.getByRole("heading", { name: "Thank you" }).waitFor();
    expect(app.mails.at(-1).text).toContain("Not to be lost");
    expect(errors).toEqual([]);
  },
);
