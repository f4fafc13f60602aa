import { existsSync } from "node:fs";
import { join } from "node:path";
import { readOptional, textOfFiles } from "../../base/files.ts";
import { isRecord, parseJson, textOf } from "../../base/json.ts";
import { OPTIONS_FILE } from "../../build/options-file.ts";

export interface SiteGenerator {
  name: string;
  /** Its usual build command, without Postbag. Hand-written pages have none. */
  build?: string;
  output: string;
  /** For a hand-written site, the folder whose pages are copied into the output. */
  pages?: string;
}

export const ELEVENTY_CONFIGS = [".eleventy.js", ...named("eleventy.config", "js", "mjs", "cjs")];

/** How to recognise a static site generator, and how to read its configuration. */
interface KnownGenerator {
  name: string;
  /** The generator is recognised by one of these configuration files, or by its package, `npm`. */
  files: string[];
  npm?: string;
  /** What the configuration must contain, where other generators use the same file name. */
  contains?: RegExp;
  /** A file or folder that must also exist. */
  requires?: string;
  /** The default command and output folder. Without them, the row is used only to read the site's URL. */
  recipe?: { build: string; output: string };
  /** Captures the output folder, if the configuration names one. */
  outputIn?: RegExp;
  /** These capture the site's URL or sub-path, and its origin if that is a separate setting. */
  urlIn?: RegExp;
  originIn?: RegExp;
  /** Other files that can hold the URL, but do not identify the generator. */
  urlFiles?: string[];
}

function named(stem: string, ...extensions: string[]): string[] {
  return extensions.map((extension) => `${stem}.${extension}`);
}

/** A pattern that captures a key's value in TOML, YAML, JSON or Python. */
function setting(name: string): RegExp {
  return new RegExp(String.raw`^\s*"?${name}"?\s*[:=][ \t]*["']?([^\s"',#]+)`, "im");
}

/** A pattern that captures the value of a key at the top level of a YAML file. */
function topSetting(name: string): RegExp {
  return new RegExp(String.raw`^${name} *:[ \t]*["']?([^\s"'#]+)`, "m");
}

/** A pattern that captures a property's string value in JavaScript, unless its line is a comment. */
function property(name: string): RegExp {
  return new RegExp(String.raw`^(?!\s*//).*?\b${name}:\s*["']([^"']*)`, "m");
}

const YAML = ["yml", "yaml"];
const HUGO_FORMATS = ["toml", ...YAML, "json"];
const SCRIPTS = ["mjs", "js", "ts", "mts"];
// Captures `base` in a Vite-style configuration, at the top level only, since plugins have a `base` too. So it
// must follow `({` with no other `{` between, or begin a line that is indented by one tab or up to four spaces.
const VITE_BASE = /^(?:(?!\s*\/\/).*?\(\{[^{]*?|\t| {1,4})\bbase:\s*["']([^"']*)/m;

const HUGO = { name: "Hugo", outputIn: setting("publishDir"), urlIn: setting("baseURL") };
const JEKYLL = { name: "Jekyll", originIn: topSetting("url"), urlIn: topSetting("baseurl") };
const PELICAN = { name: "Pelican", urlIn: setting("SITEURL") };

/** The first row that matches the site wins. */
// prettier-ignore
const GENERATORS: KnownGenerator[] = [
  { name: "Eleventy", npm: "@11ty/eleventy", files: ELEVENTY_CONFIGS, recipe: { build: "npx @11ty/eleventy", output: "_site" }, outputIn: /(?:\boutput:\s*|setOutputDirectory\()["']([\w./-]+)["']/, urlIn: property("pathPrefix") },
  { name: "Astro", npm: "astro", files: named("astro.config", ...SCRIPTS), recipe: { build: "npx astro build", output: "dist" }, originIn: property("site"), urlIn: VITE_BASE },
  { name: "Docusaurus", npm: "@docusaurus/core", files: [], recipe: { build: "npx docusaurus build", output: "build" }, urlFiles: named("docusaurus.config", ...SCRIPTS), originIn: property("url"), urlIn: property("baseUrl") },
  { name: "Hexo", npm: "hexo", files: ["_config.yml"], contains: /^public_dir:/m, recipe: { build: "npx hexo generate", output: "public" }, outputIn: setting("public_dir") },
  { name: "MkDocs", files: named("mkdocs", ...YAML), recipe: { build: "mkdocs build", output: "site" }, outputIn: setting("site_dir"), urlIn: setting("site_url") },
  { name: "Quarto", files: named("_quarto", ...YAML), recipe: { build: "quarto render", output: "_site" }, outputIn: setting("output-dir"), urlIn: setting("site-url") },
  { ...PELICAN, files: ["publishconf.py"], recipe: { build: "pelican -s publishconf.py", output: "output" } },
  { ...PELICAN, files: ["pelicanconf.py"], recipe: { build: "pelican", output: "output" } },
  { name: "Zola", files: ["zola.toml", "config.toml"], contains: setting("base_url"), recipe: { build: "zola build", output: "public" }, outputIn: setting("output_dir"), urlIn: setting("base_url") },
  { ...HUGO, recipe: { build: "hugo", output: "public" }, files: named("hugo", ...HUGO_FORMATS) },
  { ...HUGO, recipe: { build: "hugo", output: "public" }, files: [...named("config", "toml", ...YAML), "config/_default"], requires: "content", urlFiles: ["config.json", ...named("config/_default/hugo", ...HUGO_FORMATS), ...named("config/_default/config", ...HUGO_FORMATS)] },
  { ...JEKYLL, files: named("_config", ...YAML), outputIn: topSetting("destination"), requires: "Gemfile", recipe: { build: "bundle exec jekyll build", output: "_site" } },
  { ...JEKYLL, files: named("_config", ...YAML), outputIn: topSetting("destination"), recipe: { build: "jekyll build", output: "_site" } },
  { name: "VitePress", files: [...named(".vitepress/config", ...SCRIPTS), ...named("docs/.vitepress/config", ...SCRIPTS)], urlIn: VITE_BASE },
];

/** Recognises the site's generator. A site with none, and with no build script, may be hand-written HTML. */
export function detectGenerator(folder: string): SiteGenerator | undefined {
  const exists = (name: string): boolean => existsSync(join(folder, name));
  const manifest = readOptional(join(folder, "package.json"), parseJson);
  const declares = (section: string, key: string): boolean =>
    isRecord(manifest) && isRecord(manifest[section]) && key in manifest[section];
  const hasBuildScript = declares("scripts", "build");

  for (const { name, npm, files, contains, requires = ".", recipe, outputIn } of GENERATORS) {
    if (!recipe) continue;
    const config = textOfFiles(folder, files);
    const isInstalled = npm && (declares("dependencies", npm) || declares("devDependencies", npm));
    const isConfigured = files.some(exists) && exists(requires) && (contains?.test(config) ?? true);
    if (!isInstalled && !isConfigured) continue;
    const build = npm && hasBuildScript ? "npm run build" : recipe.build;
    const bakedKind =
      name === "Eleventy" && (versionBeforePlugin(folder, manifest) ?? whyBaked(folder, config));
    return {
      name: bakedKind ? `Eleventy ${bakedKind}` : name,
      build,
      output: outputIn?.exec(config)?.[1] ?? recipe.output,
    };
  }
  if (hasBuildScript) return undefined;
  const pages = [".", "public", "site", "www"].find((place) => exists(`${place}/index.html`));
  return pages ? { name: "hand-written HTML", output: "_site", pages } : undefined;
}

/** Returns Eleventy's major version if it is too old for the plugin. The site is then baked, like any other. */
function versionBeforePlugin(folder: string, manifest: unknown): string | undefined {
  const installed = readOptional(
    join(folder, "node_modules/@11ty/eleventy/package.json"),
    parseJson,
  );
  const sections = isRecord(manifest) ? [manifest.dependencies, manifest.devDependencies] : [];
  const wanted = sections
    .filter(isRecord)
    .map((section) => section["@11ty/eleventy"])
    .find(Boolean);
  // A range may have a later alternative after `||`.
  return /^[\^~]?([012])\b(?!.*\|\|)/.exec(
    textOf(isRecord(installed) ? installed.version : wanted),
  )?.[1];
}

/** A site that was set up for `bake` stays so when its Eleventy is upgraded: the plugin would give its posts other keys. */
function whyBaked(folder: string, config: string): string | undefined {
  const options = textOfFiles(folder, [OPTIONS_FILE]);
  const isSetUpForBake = options.includes('"posts"') && options.includes("_comments/");
  return isSetUpForBake && !config.includes("postbag/eleventy") ? "without the plugin" : undefined;
}

/** Reads the site's URL from its generator's configuration. Returns a full URL, only a sub-path, or "". */
export function configuredUrl(folder: string): string {
  for (const { files, urlFiles = [], originIn, urlIn } of GENERATORS) {
    const config = textOfFiles(folder, [...files, ...urlFiles]);
    const origin = withScheme(urlSetting(config, originIn));
    // Where the origin is a separate setting, `urlIn` captures only a sub-path, which needs no scheme.
    const urlOrPath = originIn ? urlSetting(config, urlIn) : withScheme(urlSetting(config, urlIn));
    // A sub-path that lacks its leading slash gets one.
    const url = origin + urlOrPath.replace(/^(?!https?:|\/|$)/, "/");
    if (url) return url;
  }
  return "";
}

/** Returns what the pattern captures, without a final slash. YAML's `null` and `~` count as empty. */
function urlSetting(config: string, pattern?: RegExp): string {
  return pattern?.exec(config)?.[1]?.replace(/\/$|^(null|~)$/, "") ?? "";
}

/** Puts `https://` before a value that begins with a bare domain, such as `example.org/blog`. */
function withScheme(value: string): string {
  return value.replace(/^(?=[\w-]+\.[a-z.-]+(\/|$))/i, "https://");
}

/** Matches a build command that already runs `postbag bake`. */
export const BAKES = /postbag bake/;

/** The command that adds comments to built pages. --no-install keeps npx from fetching a stranger's package. */
export function bakeCommand(output: string, from?: string): string {
  const quoted = (path: string): string => (/^[\w./-]+$/.test(path) ? path : JSON.stringify(path));
  return `npx --no-install postbag bake ${quoted(output)}${from ? ` --from ${quoted(from)}` : ""}`;
}

/** Returns the whole build command, followed by `postbag bake` if the generator needs that. */
export function commandFor({ name, build, output, pages }: SiteGenerator): string {
  if (build && (name === "Eleventy" || BAKES.test(build))) return build;
  return build ? `${build} && ${bakeCommand(output)}` : bakeCommand(output, pages);
}
