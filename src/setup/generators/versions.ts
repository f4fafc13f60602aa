import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, textOfFiles } from "../../base/files.ts";
import { hasPackage, installCommand, outputOf, installedVersion } from "../node-tools.ts";
import { withLines, type Plan } from "../plan.ts";
import type { SiteGenerator } from "./known-generators.ts";

/* Finds the generator's version for the host, which would otherwise use a very old one, or the newest. */

export interface VersionPin {
  /** The environment variable in which hosts look for the version. */
  variable: string;
  version: string;
}

/** Returns the version of Hugo or Zola on this machine. Other generators, and Hugo from npm, need no pin. */
export function generatorVersion(plan: Plan, { name }: SiteGenerator): VersionPin | undefined {
  if (name !== "Hugo" && name !== "Zola") return undefined;
  if (hasPackage("hugo-extended") || hasPackage("hugo-bin")) return undefined;
  const variable = `${name.toUpperCase()}_VERSION`;
  const version = installedVersion(name === "Hugo" ? "hugo version" : "zola --version");
  if (version) return { variable, version };
  plan.ownerTasks.push(
    `${name} is not on this machine. See that your host builds with your version.`,
  );
  return undefined;
}

/** From 0.20 on, Zola's usual build needs a newer glibc than some hosts have, and there is one for musl. */
export function needsMuslZola({ variable, version }: VersionPin): boolean {
  return variable === "ZOLA_VERSION" && !/^0\.1?\d\./.test(version);
}

/** A command that fetches this version of Zola to where a host's build finds programs. */
export function zolaDownload(pin: VersionPin): string {
  const tag = `v${pin.version}`;
  const archive = `zola-${tag}-x86_64-unknown-linux-${needsMuslZola(pin) ? "musl" : "gnu"}.tar.gz`;
  return `curl -fsSL https://github.com/getzola/zola/releases/download/${tag}/${archive} | tar -xz -C node_modules/.bin zola`;
}

/** The generators that no host's build has, with the name under which pip installs each. */
const FROM_PIP: Partial<Record<string, string>> = {
  Quarto: "quarto-cli",
  MkDocs: "mkdocs",
  Pelican: "pelican[markdown]",
};

/** Warns if the host's build will lack the generator, and says which line brings it. */
export function planMissingGenerator(plan: Plan, { name }: SiteGenerator): void {
  const pipName = FROM_PIP[name];
  const declared = textOfFiles(".", [
    "requirements.txt",
    "Pipfile",
    "pyproject.toml",
  ]).toLowerCase();
  // A requirement begins a line, or is an item of a list.
  const requirement = new RegExp(`(^|[[,])\\s*["']?${name.toLowerCase()}`, "m");
  if (!pipName || requirement.test(declared)) return;
  const version = installedVersion(`${name.toLowerCase()} --version`);
  const warning = `Your host's builds have no ${name}, and fail without it. Add this line to requirements.txt:`;
  plan.ownerTasks.push(withLines(warning, version ? `${pipName}==${version}` : pipName));
}

/** Tells the owner of a Hugo site to add Dart Sass as a package, for hosts that have no other way to get it. */
export function planDartSass(plan: Plan, { name }: SiteGenerator): void {
  if (name !== "Hugo" || hasPackage("sass-embedded") || !usesDartSass()) return;
  plan.ownerTasks.push(
    `If your theme needs Dart Sass, the host has none. Add it: ${installCommand()} sass-embedded`,
  );
}

/** Whether the site may need Dart Sass. Theme modules cannot be read here, so having it installed counts. */
function usesDartSass(): boolean {
  const templates = ["layouts", "themes", "_vendor"]
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => filesUnder(folder).map((name) => join(folder, name)))
    .filter((file) => file.endsWith(".html") && existsSync(file));
  const isInTemplates = templates.some((file) => readFileSync(file).includes("dartsass"));
  return isInTemplates || outputOf("hugo env").includes("dart-sass");
}
