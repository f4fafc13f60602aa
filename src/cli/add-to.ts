import { spawnSync, type StdioOptions } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { writeAtomically } from "../base/files.ts";
import { hashOf } from "../base/ids.ts";
import { formatJson } from "../base/json.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { complain, say } from "../base/terminal.ts";
import { guessRecipe, NO_SITE } from "../setup/build-recipe.ts";
import { installCommand } from "../setup/node-tools.ts";

/* `npm run add-to <site> -- <flags>`: packs this clone of Postbag, installs it in the site, and runs init. */

function addTo([given, ...flags]: string[]): void {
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
  install(pack(clone));
  // npm takes a --yes for itself, unless it comes after a lone --.
  const yes = process.env.npm_config_yes === "true" ? ["--yes"] : [];
  const init = [join(clone, "dist/cli/postbag.js"), "init", ...yes, ...flags];
  say(`\nPostbag is installed in ${site}. Run the steps below in that folder.\n`);
  process.exitCode = spawnSync(process.execPath, init, { stdio: "inherit" }).status ?? 1;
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
  const manifest = fs.readFileSync("package.json", "utf8");
  const oldTarball = /"file:(?:\.\/)?(postbag-[\w.-]+\.tgz)"/.exec(manifest)?.[1];
  const command = `${installCommand()} postbag@file:./${tarball}`;
  say(`Installing it: ${command}`);
  run(command, ".", "inherit");
  if (oldTarball && oldTarball !== tarball) fs.rmSync(oldTarball, { force: true });
}

function run(command: string, cwd: string, stdout: "inherit" | "ignore"): void {
  const stdio: StdioOptions = ["inherit", stdout, "inherit"];
  const { status } = spawnSync(command, { cwd, shell: true, stdio });
  if (status !== 0)
    throw new Problem(
      `This failed in ${resolve(cwd)}: ${command}\nMend that, then run add-to again.`,
    );
}

try {
  addTo(process.argv.slice(2));
} catch (error) {
  complain(messageOf(error));
}
