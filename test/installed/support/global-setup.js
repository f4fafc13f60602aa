import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../../support/folders.js";
import { installNode } from "./other-node.js";

/** One tarball for all the installed tests, and the other versions of Node.js that some need. */
export default function setUp({ provide }) {
  const cwd = mkdtempSync(join(tmpdir(), "postbag-pack-"));
  provide("otherNodes", { 18: installNode(18, cwd), 24: installNode(24, cwd) });
  const printed = execFileSync("npm", ["pack", "--silent", ROOT], { cwd, encoding: "utf8" });
  provide("tarball", join(cwd, printed.trim().split("\n").at(-1)));
  return () => rmSync(cwd, { recursive: true });
}
