import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { readOptional, repositoryRoot } from "../base/files.ts";
import { parseJson } from "../base/json.ts";
import { isNewEnough } from "../base/node-version.ts";
import { SECOND } from "../base/time.ts";
import { appended, withKey, type Plan } from "./plan.ts";

/* Inspects the site's Node.js version and package manager, so that `init` can prevent later failures. */

const Packages = v.optional(v.record(v.string(), v.string()), {});
const Manifest = v.object({
  packageManager: v.optional(v.string(), ""),
  dependencies: Packages,
  devDependencies: Packages,
});

function readManifest(): v.InferOutput<typeof Manifest> | undefined {
  return readOptional("package.json", (text) => v.parse(Manifest, parseJson(text)));
}

export const PACKAGE_FILES = ["package.json", "package-lock.json", "pnpm-lock.yaml", "yarn.lock"];

function declaredPackages(): Record<string, string> {
  const manifest = readManifest();
  return { ...manifest?.dependencies, ...manifest?.devDependencies };
}

export function hasPackage(name: string): boolean {
  return name in declaredPackages();
}

/** Runs a shell command and returns its output, or an empty string if the program is missing or fails. */
export function outputOf(command: string): string {
  const timeout = 20 * SECOND;
  const { status, stdout } = spawnSync(command, { shell: true, encoding: "utf8", timeout });
  return status === 0 ? stdout : "";
}

export function installedVersion(command: string): string | undefined {
  return /\d+\.\d+\.\d+/.exec(outputOf(command))?.[0];
}

/** A dependency that comes from git: `git…`, `github:…` or `owner/name`. */
const GIT_DEPENDENCY = /^(git|github:)|^[\w-]+\/[\w.-]+(#|$)/;

/** Plans what the package manager needs to install Postbag. */
export function planTooling(plan: Plan): void {
  const packages = declaredPackages();
  const manager = packageManager();
  if (!packages.postbag) {
    plan.ownerTasks.push(`Install Postbag in this folder: ${installCommand()} <its tarball>`);
  } else if (manager === "npm" && GIT_DEPENDENCY.test(packages.postbag)) {
    // Without this line, npm 12 refuses a git dependency at every install.
    planConfigLine(plan, ".npmrc", "allow-git=root", /^\s*allow-git\b/m);
  }
  if (manager === "pnpm") planPnpmPin(plan);
  if (manager === "yarn") planYarnConfig(plan);
}

/** Pins pnpm's version. A host would use the newest, which may refuse the lock file or an install script. */
function planPnpmPin(plan: Plan): void {
  const isUnpinned = readManifest()?.packageManager === "";
  const version = isUnpinned && pnpmVersion();
  if (!version) return;
  const byHand = `In package.json, set "packageManager" to "pnpm@${version}".`;
  plan.edit("package.json", (text) => withKey(text, "packageManager", `pnpm@${version}`), byHand);
}

function planYarnConfig(plan: Plan): void {
  const config = readOptional(".yarnrc.yml", String);
  const isYarn1 = config === undefined;
  if (isYarn1 && process.version.startsWith("v20.")) {
    // One package asks for a newer Node.js than it needs, and Yarn 1 would refuse it at every install.
    planConfigLine(plan, ".yarnrc", "ignore-engines true", /ignore-engines/);
  }
  if (!isYarn1 && !/^nodeLinker:\s*["']?(node-modules|pnpm)/m.test(config)) {
    plan.ownerTasks.push(
      "Builds and functions need node_modules: run yarn config set nodeLinker node-modules, then yarn.",
    );
  }
}

function planConfigLine(plan: Plan, file: string, line: string, alreadySet: RegExp): void {
  const change = (text: string): string =>
    alreadySet.test(text) ? text : appended(text, `${line}\n`);
  plan.edit(file, change, `Add ${line} to ${file}.`);
}

export function pnpmVersion(): string | undefined {
  const installRecord = readOptional("node_modules/.modules.yaml", String) ?? "";
  const versionIn = (text = ""): string | undefined => /pnpm@(\d+\.\d+\.\d+)/.exec(text)?.[1];
  const pinnedVersion = versionIn(readManifest()?.packageManager);
  const lastUsedVersion = versionIn(/packageManager.*/.exec(installRecord)?.[0]);
  return pinnedVersion ?? lastUsedVersion ?? installedVersion("pnpm --version");
}

/** The command that installs the site's packages in a fresh checkout. */
export function hostInstallCommand(): string {
  const manager = packageManager();
  return manager === "npm" && existsSync("package-lock.json") ? "npm ci" : `${manager} install`;
}

/** The command that adds a package to the site in this folder. */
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

/** nvm's code names for the Node.js releases that are too old. */
const OLD_RELEASES = /^lts\/(argon|boron|carbon|dubnium|erbium|fermium|gallium|hydrogen)/i;

/** Pins Node.js in .nvmrc, or reports a pin that is too old: unpinned, a host keeps a site's first version. */
export function planNodeVersion(
  plan: Plan,
  hostPins: Record<string, string | undefined> = {},
  minMajor = 0,
): void {
  const pinIn = (file: string): string | undefined => readOptional(file, String)?.trim();
  const filePins = { ".nvmrc": pinIn(".nvmrc"), ".node-version": pinIn(".node-version") };
  const pins = Object.entries({ ...filePins, ...hostPins }).filter(([, version]) => version);
  const wanted = Math.max(22, Number.parseInt(process.versions.node));
  if (pins.length === 0) plan.create(".nvmrc", `${wanted}\n`);
  for (const [place, version = ""] of pins) {
    const major = Number(/\d+/.exec(version)?.[0]);
    const isTooOld = !isNewEnough(version) || OLD_RELEASES.test(version) || major < minMajor;
    const task = `${place} asks for Node.js ${version}, which is too old. Change it to ${wanted}.`;
    if (isTooOld) plan.ownerTasks.push(task);
  }
}
