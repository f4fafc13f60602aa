import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { filesUnder } from "../../base/files.ts";
import { hasPackage, installCommand, outputOf, installedVersion } from "../node-tools.ts";
import type { Plan } from "../plan.ts";
import type { SiteGenerator } from "./known-generators.ts";

/* A host that is not told a version builds with a very old one, or with whichever is newest. */

export interface GeneratorVersion {
  /** The variable in which hosts look for it. */
  variable: string;
  version: string;
}

/** That on this machine, for a generator that is a program of its own. */
export function generatorVersion(
  plan: Plan,
  { name }: SiteGenerator,
): GeneratorVersion | undefined {
  if (name !== "Hugo" && name !== "Zola") return undefined;
  if (hasPackage("hugo-extended") || hasPackage("hugo-bin")) return undefined;
  const variable = `${name.toUpperCase()}_VERSION`;
  const version =
    name === "Hugo" ? installedVersion("hugo version") : installedVersion("zola --version");
  if (version) return { variable, version };
  plan.ownerTasks.push(
    `${name} is not on this machine. See that your host builds with your version.`,
  );
  return undefined;
}

/** For the hosts on which only the site's packages can bring it. */
export function planDartSass(plan: Plan, { name }: SiteGenerator): void {
  if (name !== "Hugo" || hasPackage("sass-embedded") || !usesDartSass()) return;
  plan.ownerTasks.push(
    `If your theme needs Dart Sass, the host has none. Add it: ${installCommand()} sass-embedded`,
  );
}

/** A theme that is a module cannot be read here, so it is enough that the owner's Hugo has it. */
function usesDartSass(): boolean {
  const templates = ["layouts", "themes", "_vendor"]
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => filesUnder(folder).map((name) => join(folder, name)))
    .filter((file) => file.endsWith(".html") && existsSync(file));
  return (
    templates.some((file) => readFileSync(file).includes("dartsass")) ||
    outputOf("hugo env").includes("dart-sass")
  );
}
