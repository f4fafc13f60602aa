import { existsSync } from "node:fs";
import { join } from "node:path";
import { readOptional, textOfFiles } from "../../base/files.ts";
import { isRecord, parseJson } from "../../base/json.ts";

export interface SiteGenerator {
  name: string;
  /** Its usual build command, without Postbag. Hand-written pages have none. */
  build?: string;
  output: string;
  /** Hand-written pages are copied from here into the output. */
  pages?: string;
}

export const ELEVENTY_CONFIGS = [".eleventy.js", ...named("eleventy.config", "js", "mjs", "cjs")];

interface KnownGenerator {
  name: string;
  /** It is recognised by one of these configuration files, or by its package. */
  files: string[];
  npm?: string;
  /** What such a file must say, where other generators have one of that name. */
  saying?: RegExp;
  /** What must stand beside such a file. */
  beside?: string;
  /** Its usual command and output folder. Without them, only its address is read. */
  recipe?: { build: string; output: string };
  /** Where its files name another output folder. */
  outputIn?: RegExp;
  /** Where they have the site's sub-path or whole address, and where its origin if that stands apart. */
  addressIn?: RegExp;
  originIn?: RegExp;
  /** Other files that can have the address, and are no sign of the generator. */
  addressFiles?: string[];
}

function named(stem: string, ...extensions: string[]): string[] {
  return extensions.map((extension) => `${stem}.${extension}`);
}

/** Finds a key's value in TOML, YAML, JSON or Python. */
function setting(name: string): RegExp {
  return new RegExp(String.raw`^\s*"?${name}"?\s*[:=][ \t]*["']?([^\s"',#]+)`, "im");
}

/** The same, for a key at the top level of a YAML file. */
function topSetting(name: string): RegExp {
  return new RegExp(String.raw`^${name} *:[ \t]*["']?([^\s"'#]+)`, "m");
}

/** Finds a property's value in JavaScript, unless its line is a comment. */
function property(name: string): RegExp {
  return new RegExp(String.raw`^(?!\s*//).*?\b${name}:\s*["']([^"']*)`, "m");
}

const YAML = ["yml", "yaml"];
const HUGO_FORMATS = ["toml", ...YAML, "json"];
const SCRIPTS = ["mjs", "js", "ts", "mts"];
/** Only at the top level of the configuration, since plugins have a `base` too. */
const VITE_BASE = /^(?:(?!\s*\/\/).*?\(\{[^{]*?|\t| {1,4})\bbase:\s*["']([^"']*)/m;

const HUGO = { name: "Hugo", outputIn: setting("publishDir"), addressIn: setting("baseURL") };
const JEKYLL = { name: "Jekyll", originIn: topSetting("url"), addressIn: topSetting("baseurl") };
const PELICAN = { name: "Pelican", addressIn: setting("SITEURL") };

/** The first that fits counts. */
// prettier-ignore
const GENERATORS: KnownGenerator[] = [
  { name: "Eleventy", npm: "@11ty/eleventy", files: ELEVENTY_CONFIGS, recipe: { build: "npx @11ty/eleventy", output: "_site" }, outputIn: /(?:\boutput:\s*|setOutputDirectory\()["']([\w./-]+)["']/, addressIn: property("pathPrefix") },
  { name: "Astro", npm: "astro", files: named("astro.config", ...SCRIPTS), recipe: { build: "npx astro build", output: "dist" }, originIn: property("site"), addressIn: VITE_BASE },
  { name: "Docusaurus", npm: "@docusaurus/core", files: [], recipe: { build: "npx docusaurus build", output: "build" }, addressFiles: named("docusaurus.config", ...SCRIPTS), originIn: property("url"), addressIn: property("baseUrl") },
  { name: "Hexo", npm: "hexo", files: ["_config.yml"], saying: /^public_dir:/m, recipe: { build: "npx hexo generate", output: "public" }, outputIn: setting("public_dir") },
  { name: "MkDocs", files: named("mkdocs", ...YAML), recipe: { build: "mkdocs build", output: "site" }, outputIn: setting("site_dir"), addressIn: setting("site_url") },
  { name: "Quarto", files: named("_quarto", ...YAML), recipe: { build: "quarto render", output: "_site" }, outputIn: setting("output-dir"), addressIn: setting("site-url") },
  { ...PELICAN, files: ["publishconf.py"], recipe: { build: "pelican -s publishconf.py", output: "output" } },
  { ...PELICAN, files: ["pelicanconf.py"], recipe: { build: "pelican", output: "output" } },
  { name: "Zola", files: ["zola.toml", "config.toml"], saying: setting("base_url"), recipe: { build: "zola build", output: "public" }, outputIn: setting("output_dir"), addressIn: setting("base_url") },
  { ...HUGO, recipe: { build: "hugo", output: "public" }, files: named("hugo", ...HUGO_FORMATS) },
  { ...HUGO, recipe: { build: "hugo", output: "public" }, files: [...named("config", "toml", ...YAML), "config/_default"], beside: "content", addressFiles: ["config.json", ...named("config/_default/hugo", ...HUGO_FORMATS), ...named("config/_default/config", ...HUGO_FORMATS)] },
  { ...JEKYLL, files: named("_config", ...YAML), outputIn: topSetting("destination"), beside: "Gemfile", recipe: { build: "bundle exec jekyll build", output: "_site" } },
  { ...JEKYLL, files: named("_config", ...YAML), outputIn: topSetting("destination"), recipe: { build: "jekyll build", output: "_site" } },
  { name: "VitePress", files: [...named(".vitepress/config", ...SCRIPTS), ...named("docs/.vitepress/config", ...SCRIPTS)], addressIn: VITE_BASE },
];

export function detectGenerator(folder: string): SiteGenerator | undefined {
  const has = (name: string): boolean => existsSync(join(folder, name));
  const manifest = readOptional(join(folder, "package.json"), parseJson);
  const lists = (section: string, key: string): boolean =>
    isRecord(manifest) && isRecord(manifest[section]) && key in manifest[section];
  const script = lists("scripts", "build") ? "npm run build" : undefined;

  for (const { name, npm, files, saying, beside = ".", recipe, outputIn } of GENERATORS) {
    if (!recipe) continue;
    const config = textOfFiles(folder, files);
    const isInstalled = npm && (lists("dependencies", npm) || lists("devDependencies", npm));
    if (isInstalled || (files.some(has) && has(beside) && (saying?.test(config) ?? true)))
      return {
        name,
        build: (npm && script) ?? recipe.build,
        output: outputIn?.exec(config)?.[1] ?? recipe.output,
      };
  }
  const pages = script
    ? undefined
    : [".", "public", "site", "www"].find((one) => has(`${one}/index.html`));
  return pages ? { name: "hand-written HTML", output: "_site", pages } : undefined;
}

/** The site's address as its generator's configuration has it: whole, a sub-path alone, or empty. */
export function configuredAddress(folder: string): string {
  for (const { files, addressFiles = [], originIn, addressIn } of GENERATORS) {
    const text = textOfFiles(folder, [...files, ...addressFiles]);
    const valueOf = (pattern?: RegExp): string =>
      pattern?.exec(text)?.[1]?.replace(/\/$|^(null|~)$/, "") ?? "";
    const withScheme = (given: string): string =>
      given.replace(/^(?=[\w-]+\.[a-z.-]+(\/|$))/i, "https://");
    const own = originIn ? valueOf(addressIn) : withScheme(valueOf(addressIn));
    const address = withScheme(valueOf(originIn)) + own.replace(/^(?!https?:|\/|$)/, "/");
    if (address) return address;
  }
  return "";
}

export const BAKES = /postbag bake/;

/** --no-install, so that a missing Postbag is an error and never a stranger's package. */
export function bakeCommand(output: string, from?: string): string {
  const quoted = (path: string): string => (/^[\w./-]+$/.test(path) ? path : JSON.stringify(path));
  return `npx --no-install postbag bake ${quoted(output)}${from ? ` --from ${quoted(from)}` : ""}`;
}

/** The whole build, with Postbag's step if the generator needs one. */
export function commandFor({ name, build, output, pages }: SiteGenerator): string {
  if (build && (name === "Eleventy" || BAKES.test(build))) return build;
  return build ? `${build} && ${bakeCommand(output)}` : bakeCommand(output, pages);
}
