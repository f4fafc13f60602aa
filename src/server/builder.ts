import { spawn } from "node:child_process";
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from "node:fs";
import { rm } from "node:fs/promises";
import { delimiter, join, resolve } from "node:path";
import { parseJson } from "../base/json.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { say } from "../base/terminal.ts";
import { MINUTE } from "../base/time.ts";
import { copyPublic } from "../build/copy-public.ts";
import type { Recipe } from "../build/generators.ts";
import { POST_LIST, PostList } from "../comments/posts.ts";
import { stamp } from "../ports/records.ts";

/** Builds the site, one build at a time. What is served is a copy of the last good one. */
export class Builder {
  /** The folder to serve. There is none before the first good build. */
  published: string | undefined;
  #running: Promise<void> = Promise.resolve();
  #next: Promise<void> | undefined;

  constructor(
    readonly folder: string,
    readonly recipe: Recipe,
    readonly copies: string,
    readonly environment: NodeJS.ProcessEnv,
  ) {
    mkdirSync(copies, { recursive: true });
    this.published = this.#goodCopies().at(-1);
  }

  /** However many ask during one build, one more follows it. Never rejects. */
  rebuild(): Promise<void> {
    this.#next ??= this.#running.then(() => {
      this.#next = undefined;
      this.#running = this.#build().catch((error: unknown) => {
        console.error(
          `${messageOf(error)}${this.published ? "\nThe previous site stays up." : ""}`,
        );
      });
      return this.#running;
    });
    return this.#next;
  }

  async #build(): Promise<void> {
    await this.#run();
    const output = resolve(this.folder, this.recipe.output);
    if (!existsSync(join(output, POST_LIST))) {
      throw new Problem(
        `The build wrote no post list to ${this.recipe.output}. Add Postbag to it: run postbag init.`,
      );
    }
    const draft = join(this.copies, "draft");
    rmSync(draft, { recursive: true, force: true });
    await copyPublic(output, draft);
    const copy = join(this.copies, stamp(Date.now()));
    renameSync(draft, copy);
    this.published = copy;
    const posts = new PostList(parseJson(readFileSync(join(copy, POST_LIST), "utf8"))).all();
    say(
      posts.length > 0
        ? "Built the site."
        : "Built the site, but no page takes comments. Add Postbag's line to the posts' layout.",
    );
    // The one before stays too, for requests that are reading it.
    for (const old of this.#goodCopies().slice(0, -2)) await rm(old, { recursive: true });
  }

  #run(): Promise<void> {
    const PATH = [join(this.folder, "node_modules", ".bin"), process.env.PATH].join(delimiter);
    // A file, not a pipe: some generators spin for ever if the pipe's reader is killed.
    const log = join(this.copies, "last.log");
    const output = openSync(log, "w");
    const child = spawn(this.recipe.build, {
      cwd: this.folder,
      shell: true,
      stdio: ["ignore", output, output],
      env: { ...this.environment, PATH },
    });
    closeSync(output);
    const said = (): string => readFileSync(log, "utf8").slice(-4000);
    return new Promise((done, fail) => {
      const failed = (how: string): void =>
        fail(new Problem(`${said()}\nThe build (${this.recipe.build}) ${how}.`.trim()));
      const timer = setTimeout(() => {
        child.kill();
        failed("was stopped after 30 minutes");
      }, 30 * MINUTE);
      child.on("error", (error) => failed(`could not start: ${error.message}`));
      child.on("close", (code) => {
        clearTimeout(timer);
        if (code === 0) done();
        else failed("failed");
      });
    });
  }

  #goodCopies(): string[] {
    const names = readdirSync(this.copies).filter((name) => /^\d+$/.test(name));
    return names.sort().map((name) => join(this.copies, name));
  }
}
