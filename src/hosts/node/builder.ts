import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { readIfThere } from "../../base/files.ts";
import { isRecord, parseJson, textOf } from "../../base/json.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import { say } from "../../base/terminal.ts";
import { copyPublic } from "../../build/copy-public.ts";
import { REPORT_FILE } from "../../build/write-output.ts";
import { BUILD_INFO } from "../../comments/build-data.ts";
import { POST_LIST, PostList } from "../../comments/posts.ts";
import type { BuiltSite } from "../../ports/services.ts";
import { sortableTime } from "../../store/records.ts";
import { runBuild } from "./run-build.ts";

/** How a site is built. */
export interface Recipe {
  /** A shell command, run in the site's folder. */
  build: string;
  /** The folder into which that command writes the site. */
  output: string;
  /** The command that adds comments to the built pages. It runs only if `build` did not do that itself. */
  bake?: string;
  /** The environment variables that the real host would set for a build. */
  environment?: Record<string, string | undefined>;
}

/** Runs one build of the site at a time. Good builds are copied into the folder `copies`. The newest is served. */
export class Builder {
  /** The folder to serve. There is none before the first good build. */
  published: string | undefined;
  /** The sub-path that the served site was built for, such as `/blog`. */
  base = "";
  #currentBuild: Promise<void> = Promise.resolve();
  #queuedBuild: Promise<void> | undefined;
  #hasReported = false;
  /** Names what the source is in the middle of, if it is. It is not built then, unless there is nothing to serve. */
  stoppedOperation: () => string | undefined = () => undefined;
  /** Whether a build was put off for that reason, and is still to be made. */
  isBuildOwed = false;

  constructor(
    readonly folder: string,
    readonly recipe: Recipe,
    readonly copies: string,
    readonly environment: NodeJS.ProcessEnv,
    /** Changes a copy before it is served. */
    readonly retouch: (copy: string) => void,
  ) {
    mkdirSync(copies, { recursive: true });
    const last = this.#goodCopies().at(-1);
    if (last) this.#publish(last);
  }

  /** Queues a build. All calls made during one build share the single build that follows it. Never rejects. */
  rebuild(): Promise<void> {
    this.#queuedBuild ??= this.#currentBuild.then(() => {
      this.#queuedBuild = undefined;
      this.#currentBuild = this.#build().catch((error: unknown) => {
        const consequence = this.published ? "\nThe previous site stays up." : "";
        console.error(messageOf(error) + consequence);
      });
      return this.#currentBuild;
    });
    return this.#queuedBuild;
  }

  async #build(): Promise<void> {
    const operation = this.published && this.stoppedOperation();
    this.isBuildOwed = Boolean(operation);
    if (operation)
      throw new Problem(`The site will be built once the ${operation} in its checkout has ended.`);
    const { build, bake, environment } = this.recipe;
    const output = resolve(this.folder, this.recipe.output);
    const log = join(this.copies, "last.log");
    const report = join(this.copies, "last-report.txt");
    rmSync(report, { force: true });
    const variables = { ...environment, ...this.environment, [REPORT_FILE]: report };
    const run = (command: string): Promise<void> => runBuild(command, this.folder, variables, log);
    // Postbag writes the post list whenever it adds comments, so that file's time shows whether it has run.
    const postListTime = (): number | undefined =>
      statSync(join(output, POST_LIST), { throwIfNoEntry: false })?.mtimeMs;
    const timeBefore = postListTime();
    await run(build);
    const timeAfter = postListTime();
    const hasPostbagRun = timeAfter !== undefined && timeAfter !== timeBefore;
    if (bake && !hasPostbagRun) await run(bake);
    const advice = `The build wrote no post list to ${this.recipe.output}. Add Postbag to it: run postbag init.`;
    if (postListTime() === undefined) throw new Problem(advice);
    const draft = join(this.copies, "draft");
    rmSync(draft, { recursive: true, force: true });
    await copyPublic(output, draft);
    this.retouch(draft);
    const copy = join(this.copies, sortableTime(Date.now()));
    renameSync(draft, copy);
    this.#publish(copy);
    this.#printResult(readIfThere(report)?.toString().trim(), copy);
    // The previous copy is kept too, for requests that are still reading it.
    for (const old of this.#goodCopies().slice(0, -2)) await rm(old, { recursive: true });
  }

  /** Prints that the build is done, and adds Postbag's `report` on the first build or if there are no posts. */
  #printResult(report: string | undefined, copy: string): void {
    const posts = new PostList(parseJson(readFileSync(join(copy, POST_LIST), "utf8"))).all();
    const advice = report ?? "Add Postbag's line to the posts' layout.";
    if (posts.length === 0) say(`Built the site, but no page takes comments. ${advice}`);
    else say(report && !this.#hasReported ? `Built the site.\n${report}` : "Built the site.");
    this.#hasReported = true;
  }

  #publish(copy: string): void {
    this.published = copy;
    this.base = baseOfBuild(copy);
  }

  #goodCopies(): string[] {
    const names = readdirSync(this.copies).filter((name) => /^\d+$/.test(name));
    return names.sort().map((name) => join(this.copies, name));
  }
}

/** Reads a built site from disk. `folder` is a function, since the folder changes from build to build. */
export function folderSite(folder: () => string): BuiltSite {
  return {
    read(path) {
      const bytes = readIfThere(join(folder(), path));
      return Promise.resolve(bytes && parseJson(bytes.toString()));
    },
  };
}

export function baseOfBuild(folder: string): string {
  const info = parseJson(readIfThere(join(folder, BUILD_INFO))?.toString() ?? "{}");
  return isRecord(info) ? textOf(info.base) : "";
}
