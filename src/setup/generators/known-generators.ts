import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { markedEncoding } from "../../base/encodings.ts";
import { isRecord, parseJson } from "../../base/json.ts";
import { readOptional } from "../../base/user-files.ts";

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
  /** The step to add after a command that turns out not to bake. */
  bake?: string;
  /** What the host sets for a build. */
  environment?: Record<string, string | undefined>;
}

export const ELEVENTY_CONFIGS = [
  ".eleventy.js",
  "eleventy.config.js",
  "eleventy.config.mjs",
  "eleventy.config.cjs",
];

export const NEEDS_ELEVENTY_3 =
  "Postbag needs Eleventy 3 or later. Install @11ty/eleventy@3, and see its notes on upgrading.";

interface Known extends Generator {
  build: string;
  /** It is told by one of these files, or by its package. */
  files: string[];
  npm?: string;
  /** What such a file must say, where other generators have one of that name. */
  saying?: RegExp;
  /** What must stand beside such a file. */
  beside?: string;
  /** Where those files name another output folder. */
  outputIn?: RegExp;
}

function named(stem: string, ...extensions: string[]): string[] {
  return extensions.map((extension) => `${stem}.${extension}`);
}

function setting(name: string): RegExp {
  return new RegExp(`^\\s*${name}\\s*[:=][ \\t]*["']?([\\w./-]+)`, "im");
}

const YAML = ["yml", "yaml"];

/** The first that fits counts. */
// prettier-ignore
const KNOWN: Known[] = [
  { name: "Eleventy", npm: "@11ty/eleventy", files: ELEVENTY_CONFIGS, build: "npx @11ty/eleventy", output: "_site", outputIn: /(?:\boutput:\s*|setOutputDirectory\()["']([\w./-]+)["']/ },
  { name: "Astro", npm: "astro", files: named("astro.config", "mjs", "ts", "js"), build: "npx astro build", output: "dist" },
  { name: "Docusaurus", npm: "@docusaurus/core", files: [], build: "npx docusaurus build", output: "build" },
  { name: "Hexo", npm: "hexo", files: ["_config.yml"], saying: /^public_dir:/m, build: "npx hexo generate", output: "public", outputIn: setting("public_dir") },
  { name: "MkDocs", files: named("mkdocs", ...YAML), build: "mkdocs build", output: "site", outputIn: setting("site_dir") },
  { name: "Quarto", files: named("_quarto", ...YAML), build: "quarto render", output: "_site", outputIn: setting("output-dir") },
  { name: "Pelican", files: ["publishconf.py"], build: "pelican -s publishconf.py", output: "output" },
  { name: "Pelican", files: ["pelicanconf.py"], build: "pelican", output: "output" },
  { name: "Zola", files: ["zola.toml", "config.toml"], saying: setting("base_url"), build: "zola build", output: "public", outputIn: setting("output_dir") },
  { name: "Hugo", files: named("hugo", "toml", "json", ...YAML), build: "hugo", output: "public", outputIn: setting("publishDir") },
  { name: "Hugo", files: [...named("config", "toml", ...YAML), "config/_default"], beside: "content", build: "hugo", output: "public", outputIn: setting("publishDir") },
  { name: "Jekyll", files: named("_config", ...YAML), beside: "Gemfile", build: "bundle exec jekyll build", output: "_site", outputIn: /^destination: *["']?([\w./-]+)/m },
  { name: "Jekyll", files: named("_config", ...YAML), build: "jekyll build", output: "_site", outputIn: /^destination: *["']?([\w./-]+)/m },
];

export function detectGenerator(folder: string): Generator | undefined {
  const has = (name: string): boolean => existsSync(join(folder, name));
  const manifest = readOptional(join(folder, "package.json"), parseJson);
  const lists = (section: string, key: string): boolean =>
    isRecord(manifest) && isRecord(manifest[section]) && key in manifest[section];
  const script = lists("scripts", "build") ? "npm run build" : undefined;

  for (const { name, npm, files, saying, beside = ".", build, output, outputIn } of KNOWN) {
    const config = textOfFiles(folder, files);
    const isInstalled = npm && (lists("dependencies", npm) || lists("devDependencies", npm));
    if (isInstalled || (files.some(has) && has(beside) && (saying?.test(config) ?? true)))
      return {
        name,
        build: (npm && script) ?? build,
        output: outputIn?.exec(config)?.[1] ?? output,
      };
  }
  const pages = script
    ? undefined
    : [".", "public", "site", "www"].find((one) => has(`${one}/index.html`));
  return pages ? { name: "hand-written HTML", output: "_site", pages } : undefined;
}

/** Of those that are there, in whatever encoding they are marked to have. */
export function textOfFiles(folder: string, files: string[]): string {
  return files
    .filter((file) => statSync(join(folder, file), { throwIfNoEntry: false })?.isFile())
    .map((file) => readFileSync(join(folder, file)))
    .map((bytes) => new TextDecoder(markedEncoding(bytes)).decode(bytes))
    .join("\n");
}

export const BAKES = /postbag bake/;

/** --no-install, so that a missing Postbag is an error and never a stranger's package. */
export function bakeCommand(output: string, from?: string): string {
  const quoted = (path: string): string => (/^[\w./-]+$/.test(path) ? path : JSON.stringify(path));
  return `npx --no-install postbag bake ${quoted(output)}${from ? ` --from ${quoted(from)}` : ""}`;
}

/** The whole build, with Postbag's step if the generator needs one. */
export function commandFor({ name, build, output, pages }: Generator): string {
  if (build && (name === "Eleventy" || BAKES.test(build))) return build;
  return build ? `${build} && ${bakeCommand(output)}` : bakeCommand(output, pages);
}
