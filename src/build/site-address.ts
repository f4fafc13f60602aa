import { ELEVENTY_CONFIGS, textOfFiles } from "../setup/generators/known-generators.ts";

/** Where each generator's configuration has the site's origin, and where its sub-path or whole address. */
const CONFIGS: [files: string[], origin: RegExp | undefined, path: RegExp][] = [
  [ELEVENTY_CONFIGS, undefined, /^(?!\s*\/\/).*?\bpathPrefix:\s*["']([^"']*)/m],
  [
    ["hugo", "config", "config/_default/hugo", "config/_default/config"].flatMap((name) =>
      ["toml", "yaml", "yml", "json"].map((extension) => `${name}.${extension}`),
    ),
    undefined,
    /^\s*"?baseURL"?\s*[=:][ \t]*["']?([^\s"',#]*)/im,
  ],
  [
    ["_config.yml", "_config.yaml"],
    /^url *:[ \t]*["']?([^\s"'#]*)/m,
    /^baseurl *:[ \t]*["']?([^\s"'#]*)/m,
  ],
  [
    ["astro.config", ".vitepress/config", "docs/.vitepress/config"].flatMap((name) =>
      ["mjs", "js", "ts", "mts"].map((extension) => `${name}.${extension}`),
    ),
    /^(?!\s*\/\/).*?\bsite:\s*["']([^"']*)/m,
    /^(?:(?!\s*\/\/).*?\(\{[^{]*?|\t| {1,4})\bbase:\s*["']([^"']*)/m,
  ],
  [
    ["js", "mjs", "ts"].map((extension) => `docusaurus.config.${extension}`),
    /^(?!\s*\/\/).*?\burl:\s*["']([^"']*)/m,
    /^(?!\s*\/\/).*?\bbaseUrl:\s*["']([^"']*)/m,
  ],
  [
    [
      "mkdocs.yml",
      "mkdocs.yaml",
      "_quarto.yml",
      "zola.toml",
      "config.toml",
      "publishconf.py",
      "pelicanconf.py",
    ],
    undefined,
    /^\s*(?:site[_-]url|base_url|SITEURL)\s*[=:][ \t]*["']?([^\s"',#]*)/m,
  ],
];

/** The site's address as its generator's configuration has it: whole, a sub-path alone, or empty. */
export function configuredAddress(folder: string): string {
  for (const [files, origin, path] of CONFIGS) {
    const text = textOfFiles(folder, files);
    const valueOf = (pattern?: RegExp): string =>
      pattern?.exec(text)?.[1]?.replace(/\/$|^(null|~)$/, "") ?? "";
    const withScheme = (given: string): string =>
      given.replace(/^(?=[\w-]+\.[a-z.-]+(\/|$))/i, "https://");
    const own = origin ? valueOf(path) : withScheme(valueOf(path));
    const address = withScheme(valueOf(origin)) + own.replace(/^(?!https?:|\/|$)/, "/");
    if (address) return address;
  }
  return "";
}
