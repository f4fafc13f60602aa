import { existsSync } from "node:fs";
import { readOptional } from "../../base/files.ts";
import { installedVersion } from "../node-tools.ts";
import type { Plan } from "../plan.ts";
import { gemsInConfig } from "./jekyll-config.ts";
import type { SiteGenerator } from "./known-generators.ts";

/* Plans the Ruby gems with which a host can build a Jekyll site, as part of `postbag init`. */

/** The last version of the github-pages gem whose Liquid crashes on Ruby 3.2 and later. */
const LAST_BROKEN_PAGES_GEM = 227;

/** Gems that older Jekyll versions need, and that newer Ruby versions no longer include. */
const FORMER_DEFAULT_GEMS = ["base64", "bigdecimal", "csv", "logger"];

export function hasOldPagesGem(): boolean {
  const versionIn = (file: string, pattern: RegExp): string | undefined =>
    pattern.exec(readOptional(file, String) ?? "")?.[1];
  const version =
    versionIn("Gemfile.lock", /^ {4}github-pages \((\d+)/m) ??
    versionIn("Gemfile", /^\s*gem ["']github-pages["'],\s*["'](?:~>|<?=)? *(\d+)/m);
  return Number(version) <= LAST_BROKEN_PAGES_GEM;
}

/** Plans the gems for a host that has no Jekyll. Returns the generator, set to build through Bundler. */
export function planGems(plan: Plan, generator: SiteGenerator): SiteGenerator {
  if (generator.name !== "Jekyll") return generator;
  planLinuxPlatform(plan);
  if (hasOldPagesGem() && !existsSync(".ruby-version")) {
    plan.ownerTasks.push(
      "Your version of the gem github-pages crashes on Ruby 3.2 and later. Run bundle update github-pages, or name your Ruby in .ruby-version.",
    );
  }
  if (!existsSync("Gemfile")) {
    plan.create("Gemfile", gemfile());
    plan.ownerTasks.push(
      "Your host has no Jekyll, so the site now has a Gemfile. Any build command that you had before must run bundle exec jekyll.",
    );
  }
  const isPlainJekyll = generator.build === "jekyll build";
  return isPlainJekyll ? { ...generator, build: "bundle exec jekyll build" } : generator;
}

/** Asks the owner to add Linux to Gemfile.lock: Bundler refuses a lock file made only for other systems. */
export function planLinuxPlatform(plan: Plan): void {
  const lockFile = readOptional("Gemfile.lock", String) ?? "";
  const platforms = /^PLATFORMS\s*\n((?: .*\s*\n)*)/m.exec(lockFile)?.[1];
  if (platforms && !/ruby|x86_64-linux/.test(platforms))
    plan.ownerTasks.push("Your host builds on Linux. Run: bundle lock --add-platform x86_64-linux");
}

function gemfile(): string {
  const version = installedVersion("jekyll --version") ?? "4.3";
  const otherGems = new Set([...gemsInConfig(), "kramdown-parser-gfm", ...FORMER_DEFAULT_GEMS]);
  const otherLines = [...otherGems].map((name) => `gem "${name}"\n`).join("");
  return `source "https://rubygems.org"\n\ngem "jekyll", "~> ${version}"\n${otherLines}`;
}
