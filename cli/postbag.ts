#!/usr/bin/env node
import { Command } from "commander";
import { Problem } from "../netlify/lib/comments/problem.ts";
import { printable } from "../netlify/lib/comments/text.ts";
import type { DevOptions } from "./commands/dev.ts";

// Each command is loaded when it runs, so that none pays for another's libraries.
const program = new Command("postbag")
  .description("Comments for static sites, kept in git.")
  .showHelpAfterError();

program
  .command("dev")
  .description("try comments on a scratch copy of the site, with a local inbox")
  .argument("[folder]", "the site", ".")
  .option("--fresh", "forget the comments and mail of earlier runs")
  .action(async (folder: string, options: DevOptions) =>
    (await import("./commands/dev.ts")).dev(folder, options),
  );

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof Problem ? printable(error.message) : error);
  process.exit(1);
}
