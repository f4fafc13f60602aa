import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../../support/folders.js";

/** The installed tests' global set-up: one tarball for them all, as `inject("tarball")`. */
export default function pack({ provide }) {
  const cwd = mkdtempSync(join(tmpdir(), "postbag-pack-"));
  const printed = execFileSync("npm", ["pack", "--silent", ROOT], { cwd, encoding: "utf8" });
  provide("tarball", join(cwd, printed.trim().split("\n").at(-1)));
  return () => rmSync(cwd, { recursive: true });
}
