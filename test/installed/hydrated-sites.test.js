import { expect } from "vitest";
import { expectEnhancedThroughNavigation } from "../support/browser/navigation.js";
import { browserTest } from "../support/browser/pages.js";
import { documented } from "./support/docs.js";
import { approve, open, setUp, SLOW } from "./support/real-site.js";

const forBoth = (files) => Object.assign({}, files("kites", "Soup"), files("soup", "Kites"));
const TEXT = "<p>A sample post, with a few words in it.</p>";

browserTest(
  "SvelteKit keeps the comments through hydration and navigation",
  async (phone) => {
    const { files, use: scriptLine } = documented("SvelteKit");
    const host = await setUp(
      {
        ...files,
        "vite.config.js":
          'import { sveltekit } from "@sveltejs/kit/vite"; export default { plugins: [sveltekit()] };',
        "svelte.config.js": `import adapter from "@sveltejs/adapter-static";
          export default { kit: { adapter: adapter(), prerender: { handleHttpError: "warn" } } };`,
        "src/app.html": `<!doctype html><html lang="en"><head><meta charset="utf-8">${scriptLine}%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>`,
        "src/routes/+layout.js":
          'export const prerender = true; export const trailingSlash = "always";',
        "src/routes/+page.svelte": "<h1>Home</h1>",
        ...forBoth((slug, other) => ({
          [`src/routes/${slug}/+page.svelte`]: `<script>import Comments from "$lib/Comments.svelte";</script>
            ${TEXT}<a href="/${other.toLowerCase()}/">${other}</a><Comments slug="${slug}" title="${slug}" />`,
        })),
      },
      [
        "@sveltejs/kit@2",
        "@sveltejs/adapter-static@3",
        "@sveltejs/vite-plugin-svelte@6",
        "svelte@5",
        "vite@7",
      ],
      ["--build", "npx vite build", "--output", "build"],
    );
    const page = await open(phone, host, "/kites/");
    await expectEnhancedThroughNavigation(page, "Soup");
    await approve(page, host, "/kites/");
    expect(await page.locator(".postbag-comment").count()).toBe(1);
  },
  SLOW,
);

browserTest(
  "Nuxt keeps the comments through hydration and navigation",
  async (phone) => {
    const host = await setUp(
      {
        ...documented("Nuxt").files,
        ".nuxtrc": "telemetry.enabled=false\n",
        "pages/index.vue": "<template><h1>Home</h1></template>",
        ...forBoth((slug, other) => ({
          [`pages/${slug}.vue`]: `<template><main>${TEXT}<NuxtLink to="/${other.toLowerCase()}/">${other}</NuxtLink>
            <PostComments slug="${slug}" title="${slug}" /></main></template>`,
        })),
      },
      ["nuxt@3"],
      ["--build", "npx nuxt generate", "--output", ".output/public"],
    );
    const page = await open(phone, host, "/kites/");
    await expectEnhancedThroughNavigation(page, "Soup");
    await approve(page, host, "/kites/");
    expect(await page.locator(".postbag-comment").count()).toBe(1);
  },
  SLOW,
);
