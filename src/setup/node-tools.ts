import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { readOptional, repositoryRoot } from "../base/files.ts";
import { isRecord, parseJson, textOf } from "../base/json.ts";
import { isNewEnough } from "../base/node-version.ts";
import { Problem } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { NEEDS_ELEVENTY_3 } from "../build/eleventy-api.ts";
import { appended, withKey, type Plan } from "./plan.ts";

/* What would fail later, for want of the right tools. */

const Packages = v.optional(v.record(v.string(), v.string()), {});
const Manifest = v.object({
  packageManager: v.optional(v.string(), ""),
  dependencies: Packages,
  devDependencies: Packages,
});

function readManifest(): v.InferOutput<typeof Manifest> | undefined {
  return readOptional("package.json", (text) => v.parse(Manifest, parseJson(text)));
}

const LOCK_FILES = ["package-lock.json", "pnpm-lock.yaml", "yarn.lock"];
export const PACKAGE_FILES = ["package.json", ...LOCK_FILES];

export function hasPackage(name: string): boolean {
  const manifest = readManifest();
  return name in { ...manifest?.dependencies, ...manifest?.devDependencies };
}

/** Empty, if this machine has no such program. */
export function outputOf(command: string): string {
  const { status, stdout } = spawnSync(command, {
    shell: true,
    encoding: "utf8",
    timeout: 20 * SECOND,
  });
  return status === 0 ? stdout : "";
}

export function installedVersion(command: string): string | undefined {
  return /\d+\.\d+\.\d+/.exec(outputOf(command))?.[0];
}

/** Throws if the site cannot run Postbag at all. */
export function planTooling(plan: Plan): void {
  const manifest = readManifest();
  const packages = { ...manifest?.dependencies, ...manifest?.devDependencies };
  refuseOldEleventy(packages["@11ty/eleventy"]);

  const manager = packageManager();
  const isYarn1 = manager === "yarn" && !existsSync(".yarnrc.yml");
  if (!packages.postbag) {
    plan.ownerTasks.push(`Install Postbag in this folder: ${installCommand()} <its tarball>`);
  } else if (manager === "npm" && /^(git|github:)|^[\w-]+\/[\w.-]+(#|$)/.test(packages.postbag)) {
    // Without this, npm 12 refuses it at every install.
    plan.edit(
      ".npmrc",
      (text) => (/^\s*allow-git\b/m.test(text) ? text : appended(text, "allow-git=root\n")),
      "Add allow-git=root to .npmrc.",
    );
  }
  const pnpm = manager === "pnpm" && manifest && !manifest.packageManager && ownersPnpm();
  if (pnpm) {
    // A host would take the newest, which may refuse the lock file or a package's install script.
    plan.edit(
      "package.json",
      (text) => withKey(text, "packageManager", `pnpm@${pnpm}`),
      `In package.json, set "packageManager" to "pnpm@${pnpm}".`,
    );
  }
  if (isYarn1 && process.version.startsWith("v20.")) {
    // One package asks for a newer Node.js than it needs, and Yarn 1 would refuse it at every install.
    plan.edit(
      ".yarnrc",
      (text) => (text.includes("ignore-engines") ? text : appended(text, "ignore-engines true\n")),
      "Add ignore-engines true to .yarnrc.",
    );
  }
  const yarnConfig =
    manager === "yarn" && !isYarn1 ? readOptional(".yarnrc.yml", String) : undefined;
  if (yarnConfig !== undefined && !/^nodeLinker:\s*["']?(node-modules|pnpm)/m.test(yarnConfig)) {
    plan.ownerTasks.push(
      "Builds and functions need node_modules: run yarn config set nodeLinker node-modules, then yarn.",
    );
  }
}

export function ownersPnpm(): string | undefined {
  const installed = readOptional("node_modules/.modules.yaml", String) ?? "";
  const versionIn = (text = ""): string | undefined => /pnpm@(\d+\.\d+\.\d+)/.exec(text)?.[1];
  return (
    versionIn(readManifest()?.packageManager) ??
    versionIn(/packageManager.*/.exec(installed)?.[0]) ??
    installedVersion("pnpm --version")
  );
}

/** What installs the site's packages in a fresh checkout. */
export function hostInstallCommand(): string {
  const manager = packageManager();
  return manager === "npm" && existsSync("package-lock.json") ? "npm ci" : `${manager} install`;
}

/** What adds a package to the site in this folder. */
export function installCommand(): string {
  const manager = packageManager();
  if (manager === "yarn")
    return existsSync(".yarnrc.yml") ? "yarn add" : "yarn add --ignore-engines";
  if (manager === "npm") return "npm install";
  return existsSync("pnpm-workspace.yaml") ? "pnpm add --workspace-root" : "pnpm add";
}

export function packageManager(): "npm" | "pnpm" | "yarn" {
  const declared = readManifest()?.packageManager ?? "";
  const has = (file: string): boolean =>
    [".", repositoryRoot(".")].some((folder) => existsSync(join(folder, file)));
  if (declared.startsWith("pnpm") || has("pnpm-lock.yaml")) return "pnpm";
  return declared.startsWith("yarn") || has("yarn.lock") ? "yarn" : "npm";
}

function refuseOldEleventy(wanted = ""): void {
  const installed = readOptional("node_modules/@11ty/eleventy/package.json", parseJson);
  const version = isRecord(installed) ? textOf(installed.version) : wanted;
  if (/^[\^~]?[012]\b(?!.*\|\|)/.test(version)) {
    throw new Problem(
      `This site has Eleventy ${version}. ${NEEDS_ELEVENTY_3} Nothing was changed.`,
    );
  }
}

/** The code names by which nvm knows the lines that are too old. */
const OLD_LINES = /^lts\/(argon|boron|carbon|dubnium|erbium|fermium|gallium|hydrogen)/i;

/** A host keeps a site on the version that it began with, unless the site names one. */
export function planNodeVersion(
  plan: Plan,
  hostsOwn: Record<string, string | undefined> = {},
  leastForHost = 0,
): void {
  const inFiles = [".nvmrc", ".node-version"].map(
    (file) => [file, readOptional(file, String)?.trim()] as const,
  );
  const named = [...inFiles, ...Object.entries(hostsOwn)].filter(([, version]) => version);
  const wanted = Math.max(22, Number.parseInt(process.versions.node));
  if (named.length === 0) plan.create(".nvmrc", `${wanted}\n`);
  for (const [place, version = ""] of named) {
    const isTooOld =
      !isNewEnough(version) ||
      OLD_LINES.test(version) ||
      Number(/\d+/.exec(version)?.[0]) < leastForHost;
    if (isTooOld)
      plan.ownerTasks.push(
        `${place} asks for Node.js ${version}, which is too old. Change it to ${wanted}.`,
      );
  }
}
