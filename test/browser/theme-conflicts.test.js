import { expect } from "vitest";
import { browserTest, follow, faultsIn } from "../support/browser/pages.js";
import { BuiltBlog, postPage, themed } from "../support/sites/built-blog.js";
import { deploy, TOKEN } from "../support/deployment.js";
import { expectLooksRight } from "../support/browser/looks.js";
import { RICH_THREAD } from "../support/sample-thread.js";
import { HOUR, skipAhead } from "../support/time.js";

/* What real themes do to a section, in a few lines each. */

const PLACEHOLDER = '<div data-postbag="blog/kites"></div>';

async function open(phone, html, files = {}, options) {
  const thread = { "_comments/blog/kites.json": RICH_THREAD };
  const blog = new BuiltBlog({ "/blog/kites/": html, ...files }, {}, thread);
  await blog.bake();
  const app = await deploy();
  app.site.files = blog.files("out");
  const page = await phone(options);
  await page.goto(`${app.url}/blog/kites/`);
  return { app, page };
}

const textColour = (page) => () =>
  page
    .locator(".postbag-text")
    .first()
    .evaluate((text) => getComputedStyle(text).color);
const [BLACK, LIGHT] = ["rgb(0, 0, 0)", "rgb(230, 230, 230)"];

browserTest(
  "a theme that colours only its own parts is readable after each toggle",
  async (phone) => {
    const style = `<style>body { transition: background 0.2s; background: white } .dark body { background: oklch(0.2 0.01 250) }
    .dark .card { color: white } a { color: inherit }</style>`;
    const { page } = await open(
      phone,
      themed("Kites", `<p class="card">Text</p>${PLACEHOLDER}`, style),
    );
    const toggle = () => page.evaluate(() => document.documentElement.classList.toggle("dark"));
    await toggle();
    await expect.poll(textColour(page)).toBe(LIGHT);
    expect(await faultsIn(page, ".postbag")).toEqual([]);
    await toggle();
    await expect.poll(textColour(page)).toBe(BLACK);
  },
);

browserTest("and when it follows the system's dark mode", async (phone) => {
  const style =
    "<style>@media (prefers-color-scheme: dark) { main { background: #303030 } }</style>";
  const { page } = await open(
    phone,
    themed("Kites", PLACEHOLDER, style),
    {},
    { colorScheme: "dark" },
  );
  await expect.poll(textColour(page)).toBe(LIGHT);
  await page.emulateMedia({ colorScheme: "light" });
  await expect.poll(textColour(page)).toBe(BLACK);
});

browserTest("the section begins below a floated article", async (phone) => {
  const floated = '<div id="text" style="float: right; width: 100%; height: 3000px"></div>';
  const { page } = await open(phone, themed("Kites", floated + PLACEHOLDER));
  const [text, section] = await Promise.all(
    ["#text", "#comments"].map((id) => page.locator(id).boundingBox()),
  );
  expect(section.y).toBeGreaterThanOrEqual(text.y + text.height);
});

browserTest("a theme's rules for prose do not spoil a section inside its text", async (phone) => {
  const style = `<style>body { font-family: sans-serif } #post ol { list-style: lower-roman; padding-left: 3em } #post ol > li { margin-left: 2em }
    #post p::first-letter { font-size: 3em } #post pre code { background: black !important; color: #111 }</style>`;
  const { page } = await open(phone, postPage("Kites", style).replace("<main", '<main id="post"'));
  await expectLooksRight(page, "theme-prose");
  const headings = ".words :is(h2, h3):not(.js-toc-ignore[data-toc-skip])";
  expect(await page.locator(headings).count()).toBe(0);
});

browserTest("the script runs on a post that pjax has swapped in", async (phone) => {
  const pjax = `<script>async function go(address) {
    const next = new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
    history.pushState(null, "", address);
    document.querySelector("main").innerHTML = next.querySelector("main").innerHTML;
    for (const { type, src } of document.querySelectorAll("script[data-pjax]"))
      document.head.append(Object.assign(document.createElement("script"), { type, src }));
  }</script>`;
  const { app, page } = await open(phone, postPage("Kites"), { "/": themed("Home", "", pjax) });
  await page.goto(app.url);
  await page.evaluate(() => window.go("/blog/kites/"));
  await page.getByRole("button", { name: "Preview" }).waitFor();
  expect(await page.title()).toContain("Home");
});

async function openBehindWorker(phone) {
  const worker = `addEventListener("activate", (event) => event.waitUntil(clients.claim()));
    addEventListener("fetch", (event) => event.respondWith(answer(event.request)));
    async function answer(request) {
      const cache = await caches.open("all");
      const response = (await cache.match(request)) ?? (await fetch(request));
      await cache.put(request, response.clone()).catch(() => {});
      return response;
    }`;
  const register = '<script>navigator.serviceWorker.register("/sw.js")</script>';
  const { app, page } = await open(phone, postPage("Kites", register), { "/sw.js": worker });
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  const asked = page.waitForResponse("**/api/thread");
  await page.reload();
  await asked;
  return { app, page };
}

browserTest("behind a worker that answers from its cache first, the desk works", async (phone) => {
  const { app, page } = await openBehindWorker(phone);
  await page.goto(`${app.url}/postbag/desk`);
  await page.getByLabel("Token").fill(TOKEN);
  await follow(page, "Sign in");
  await app.submit({ path: "blog/kites", comment: "A new sample" });
  await page.goto(`${app.url}/postbag/desk`);
  expect(await page.locator("main").innerText()).toContain("A new sample");
});

browserTest(
  "and a new comment shows, and stays when the site has been built with it",
  async (phone) => {
    const { app, page } = await openBehindWorker(phone);
    await app.publish({ path: "blog/kites", comment: "A new sample" });
    await page.reload();
    await page.getByText("A new sample").waitFor();

    skipAhead(HOUR);
    const thread = { "_comments/blog/kites.json": app.github.commits.at(-1).content };
    const rebuilt = new BuiltBlog({ "/blog/kites/": postPage("Kites") }, {}, thread);
    await (await rebuilt.commit(app.github.commits.at(-1).message)).bake();
    app.site.files = rebuilt.files("out");
    app.api.cdn?.entries.clear();
    expect((await app.get("/postbag/api/thread")).json().changed).toEqual({});
    await page.reload();
    await page.getByText("A new sample").waitFor();
  },
);
