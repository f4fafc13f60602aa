import { existsSync, rmSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/terminal.ts";
import { reportOf } from "../../build/bake-report.ts";
import { bake as bakeFolder } from "../../build/bake.ts";
import { copyPublic } from "../../build/copy-public.ts";
import { readOptions } from "../../build/options-file.ts";
import { printAndReport } from "../../build/write-output.ts";
import { POST_LIST } from "../../comments/posts.ts";
import { configuredUrl } from "../../setup/generators/known-generators.ts";
import { UNPUBLISHED_FILES } from "../../setup/known-hosts.ts";

export interface BakeOptions {
  from?: string;
}

/** `postbag bake`: puts comments into the built pages in `output`. --from first copies the pages there. */
export async function bake(output: string, { from = output }: BakeOptions): Promise<void> {
  if (!statSync(from, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Problem(`There is no folder ${from}. Build the site first, then bake its output.`);
  }
  const options = readOptions(".");
  if (resolve(from) !== resolve(output)) {
    if (!relative(output, from).startsWith("..")) {
      const cause = `${from} is inside ${output}, which --from replaces.`;
      throw new Problem(`${cause} Choose another output.`);
    }
    // An earlier bake's copy could hold pages that have since been renamed or deleted.
    if (existsSync(join(output, POST_LIST))) rmSync(output, { recursive: true });
    await copyPublic(from, output, UNPUBLISHED_FILES);
  }
  const site = { source: from, address: configuredUrl(".") };
  const baked = await bakeFolder(output, site, options);
  printAndReport(reportOf(baked, output), say);
}
