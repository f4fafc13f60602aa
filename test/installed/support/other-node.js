import { execFileSync, spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { inject } from "vitest";

/** Installs conda-forge's build of that major version into `folder`. Gives the folder with its programs. */
export function installNode(major, folder) {
  if (spawnSync("micromamba", ["--version"]).error) {
    throw new Error(
      "These tests take other versions of Node.js from conda-forge, and micromamba is not on " +
        "PATH. Install it from https://mamba.readthedocs.io. npm test does not need it.",
    );
  }
  const prefix = join(folder, `node-${major}`);
  const channel = ["--override-channels", "--channel", "conda-forge"];
  const create = ["create", "--yes", "--quiet", "--prefix", prefix, ...channel, `nodejs=${major}`];
  execFileSync("micromamba", create);
  return join(prefix, "bin");
}

/** An environment in which `node` is that major version. */
export function withNode(major) {
  return { PATH: [inject("otherNodes")[major], process.env.PATH].join(delimiter) };
}
