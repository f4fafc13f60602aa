import { existsSync } from "node:fs";
import { join } from "node:path";
import { isRecord, parseJson } from "../base/json.ts";
import { readOptional } from "../base/user-files.ts";

export interface Generator {
  name: string;
  /** Its usual build command, without Postbag. Hand-written pages have none. */
  build?: string;
  output: string;
  /** Hand-written pages are copied from here into the output. */
  pages?: string;
}

export interface Recipe {
  /** A shell command, run in the site's folder. */
  build: string;
  /** The folder that it fills. */
  output: string;
}

export const ELEVENTY_CONFIGS = [
  ".eleventy.js",
  "eleventy.config.js",
  "eleventy.config.mjs",
  "eleventy.config.cjs",
];

export const NEEDS_ELEVENTY_3 =
  "Postbag needs Eleventy 3 or later. Install @11ty/eleventy@3, and see its notes on upgrading.";

export function detectGenerator(folder: string): Generator | undefined {
  const has = (...names: string[]): boolean => names.some((name) => existsSync(join(folder, name)));
  const manifest = readOptional(join(folder, "package.json"), parseJson);
  const lists = (section: string, key: string): boolean =>
    isRecord(manifest) && isRecord(manifest[section]) && key in manifest[section];
  const uses = (name: string): boolean =>
    lists("dependencies", name) || lists("devDependencies", name);
  const script = lists("scripts", "build") ? "npm run build" : undefined;

  if (has(...ELEVENTY_CONFIGS) || uses("@11ty/eleventy")) {
    const config = ELEVENTY_CONFIGS.map((name) => readOptional(join(folder, name), String)).join();
    const output = /(?:\boutput:\s*|setOutputDirectory\()["']([\w./-]+)["']/.exec(config)?.[1];
    return { name: "Eleventy", build: script ?? "npx @11ty/eleventy", output: output ?? "_site" };
  }
  if (uses("astro") || has("astro.config.mjs", "astro.config.ts", "astro.config.js")) {
    return { name: "Astro", build: script ?? "npx astro build", output: "dist" };
  }
  const hasHugoConfig = has("config.toml", "config.yaml", "config.yml", "config/_default");
  if (
    has("hugo.toml", "hugo.yaml", "hugo.yml", "hugo.json") ||
    (hasHugoConfig && has("content") && !has("templates"))
  ) {
    return { name: "Hugo", build: "hugo", output: "public" };
  }
  if (has("_config.yml", "_config.yaml") && !uses("hexo")) {
    const build = has("Gemfile") ? "bundle exec jekyll build" : "jekyll build";
    return { name: "Jekyll", build, output: "_site" };
  }
  const pages = script
    ? undefined
    : [".", "public", "site", "www"].find((one) => has(`${one}/index.html`));
  return pages ? { name: "hand-written HTML", output: "_site", pages } : undefined;
}

/** --no-install, so that a missing Postbag is an error and never a stranger's package. */
export function bakeCommand(output: string, from?: string): string {
  const quoted = (path: string): string => (/^[\w./-]+$/.test(path) ? path : JSON.stringify(path));
  return `npx --no-install postbag bake ${quoted(output)}${from ? ` --from ${quoted(from)}` : ""}`;
}

/** The whole build, with Postbag's step if the generator needs one. */
export function commandFor({ name, build, output, pages }: Generator): string {
  if (name === "Eleventy" && build) return build;
  return build ? `${build} && ${bakeCommand(output)}` : bakeCommand(output, pages);
}
