import { spawnSync, type StdioOptions } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { readIfThere, writeAtomically } from "../base/files.ts";
import { hashOf } from "../base/ids.ts";
import { formatJson } from "../base/json.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { complain, say } from "../base/terminal.ts";
import { guessRecipe, NO_SITE } from "../setup/build-recipe.ts";
import { hasPackage, installCommand, PACKAGE_FILES } from "../setup/node-tools.ts";
import { agree } from "./questions.ts";

/* `npm run add-to <site> -- <flags>`: packs this clone of Postbag, installs it in the site, and runs init. */

async function addTo([given, ...flags]: string[]): Promise<void> {
  if (!given || given.startsWith("-"))
    throw new Problem("Name the site's folder: npm run add-to ../my-blog");
  const clone = resolve(".");
  const site = resolve(process.env.INIT_CWD ?? ".", given);
  if (!fs.statSync(site, { throwIfNoEntry: false })?.isDirectory())
    throw new Problem(`There is no folder ${site}.`);
  if (site === clone) throw new Problem("That is Postbag's own folder. Name your site's.");
  if (!guessRecipe(site).output && !flags.some((flag) => flag.startsWith("--output")))
    throw new Problem(`${site}: ${NO_SITE} Flags go after a lone --. Nothing was changed.`);

  process.chdir(site);
  const init = (mode: string): boolean =>
    spawnSync(process.execPath, [join(clone, "dist/cli/postbag.js"), "init", mode, ...flags], {
      stdio: "inherit",
    }).status === 0;
  if (!init("--dry-run")) throw new Problem("Nothing was changed.");
  if (flags.includes("--dry-run") || !(await mayGoAhead(flags))) {
    say("Nothing was changed.");
    return;
  }

  // Ctrl-C then ends only the running step, whose failure undoes the install.
  process.on("SIGINT", () => undefined);
  const oldTarball = tarballInUse();
  const restore = savePackageFiles();
  try {
    install(pack(clone));
    say(`\nPostbag is installed in ${site}. Run the steps below in that folder.\n`);
    if (!init("--yes")) throw new Problem("Postbag was taken out of the site's packages again.");
  } catch (error) {
    restore();
    throw error;
  }
  if (oldTarball && oldTarball !== tarballInUse()) fs.rmSync(oldTarball, { force: true });
}

async function mayGoAhead(flags: string[]): Promise<boolean> {
  // Whoever runs add-to on a site that has Postbag asks for an update, which is often done from a script.
  if (hasPackage("postbag") && !process.stdin.isTTY) return true;
  say(
    `\nThis will install Postbag's package: a tarball in the site's folder, named in package.json and the lock file.`,
  );
  // npm takes a --yes for itself, unless it comes after a lone --.
  const hasYes =
    process.env.npm_config_yes === "true" || flags.includes("--yes") || flags.includes("-y");
  return hasYes || agree("\nGo ahead?");
}

function tarballInUse(): string | undefined {
  return /"file:(?:\.\/)?(postbag-[\w.-]+\.tgz)"/.exec(
    readIfThere("package.json")?.toString() ?? "",
  )?.[1];
}

/** Returns a function that puts the package files back as they are now, and removes what an install has added. */
function savePackageFiles(): () => void {
  const saved = PACKAGE_FILES.map((name) => [name, readIfThere(name)] as const);
  const namesBefore = new Set(fs.readdirSync("."));
  const isFromInstall = (name: string): boolean =>
    PACKAGE_FILES.includes(name) || /^(node_modules|postbag-.*\.tgz)$/.test(name);
  return () => {
    for (const [name, bytes] of saved) if (bytes) fs.writeFileSync(name, bytes);
    for (const name of fs.readdirSync("."))
      if (isFromInstall(name) && !namesBefore.has(name)) fs.rmSync(name, { recursive: true });
  };
}

/** Packs Postbag into the site, and returns the tarball's name. Its hash stops reuse of an older tarball. */
function pack(clone: string): string {
  say("Packing Postbag.");
  const folder = fs.mkdtempSync(join(tmpdir(), "postbag-pack-"));
  try {
    run(`npm pack --loglevel error --pack-destination "${folder}"`, clone, "ignore");
    const [packed = ""] = fs.readdirSync(folder);
    const hash = hashOf(fs.readFileSync(join(folder, packed), "base64"), 8);
    const name = packed.replace(/\.tgz$/, `-${hash}.tgz`);
    fs.cpSync(join(folder, packed), name);
    return name;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

function install(tarball: string): void {
  if (!fs.existsSync("package.json"))
    writeAtomically("package.json", formatJson({ private: true }));
  const command = `${installCommand()} postbag@file:./${tarball}`;
  say(`Installing it: ${command}`);
  run(command, ".", "inherit");
}

function run(command: string, cwd: string, stdout: "inherit" | "ignore"): void {
  const stdio: StdioOptions = ["inherit", stdout, "inherit"];
  const { status } = spawnSync(command, { cwd, shell: true, stdio });
  if (status !== 0)
    throw new Problem(
      `This failed in ${resolve(cwd)}: ${command}\nThe site is as it was. Mend that, then run add-to again.`,
    );
}

try {
  await addTo(process.argv.slice(2));
} catch (error) {
  complain(messageOf(error));
}
