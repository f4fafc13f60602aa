import { existsSync } from "node:fs";
import { readOptional } from "../../base/files.ts";
import { installedVersion } from "../node-tools.ts";
import type { Plan } from "../plan.ts";
import { gemsInConfig } from "./jekyll-config.ts";
import type { SiteGenerator } from "./known-generators.ts";

/** Up to this version, the gem github-pages has a Liquid that crashes on Ruby 3.2 and later. */
const LAST_BROKEN = 227;

/** Older Jekylls count on these, which newer Rubies no longer bring along. */
const ONCE_IN_RUBY = ["base64", "bigdecimal", "csv", "logger"];

export function hasOldPagesGem(): boolean {
  const versionIn = (file: string, pattern: RegExp): string | undefined =>
    pattern.exec(readOptional(file, String) ?? "")?.[1];
  const version =
    versionIn("Gemfile.lock", /^ {4}github-pages \((\d+)/m) ??
    versionIn("Gemfile", /^\s*gem ["']github-pages["'],\s*["'](?:~>|<?=)? *(\d+)/m);
  return Number(version) <= LAST_BROKEN;
}

/** For a host that installs a site's gems and has no Jekyll of its own. Gives how to build there. */
export function planGems(plan: Plan, generator: SiteGenerator): SiteGenerator {
  if (generator.name !== "Jekyll") return generator;
  planLinux(plan);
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
  const isUsual = generator.build === "jekyll build";
  return isUsual ? { ...generator, build: "bundle exec jekyll build" } : generator;
}

/** Bundler refuses a lock file that was made for another system alone. */
export function planLinux(plan: Plan): void {
  const platforms = /^PLATFORMS\s*\n((?: .*\s*\n)*)/m.exec(
    readOptional("Gemfile.lock", String) ?? "",
  )?.[1];
  if (platforms && !/ruby|x86_64-linux/.test(platforms))
    plan.ownerTasks.push("Your host builds on Linux. Run: bundle lock --add-platform x86_64-linux");
}

function gemfile(): string {
  const version = installedVersion("jekyll --version") ?? "4.3";
  const others = new Set([...gemsInConfig(), "kramdown-parser-gfm", ...ONCE_IN_RUBY]);
  return [
    'source "https://rubygems.org"\n',
    `gem "jekyll", "~> ${version}"`,
    ...[...others].map((name) => `gem "${name}"`),
    "",
  ].join("\n");
}
