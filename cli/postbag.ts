#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { createRequire } from "node:module";
import { isRecord, textOf } from "../netlify/lib/comments/json.ts";
import { Problem } from "../netlify/lib/comments/problem.ts";
import type { DecideOptions } from "./commands/decide.ts";
import type { DevOptions } from "./commands/dev.ts";
import type { ListOptions } from "./commands/list.ts";
import type { SiteOption } from "./terminal/desk-client.ts";
import { complain } from "./terminal/output.ts";
import { stopAsking } from "./terminal/questions.ts";

const manifest: unknown = createRequire(import.meta.url)("#package");

// Each command is loaded when it runs, so that none pays for another's libraries.
const program = new Command("postbag")
  .description("Comments for static sites, kept in git.")
  .version(isRecord(manifest) ? textOf(manifest.version) : "")
  .showHelpAfterError()
  .exitOverride();

program
  .command("dev")
  .description("try comments on a scratch copy of the site, with a local inbox")
  .argument("[folder]", "the site", ".")
  .option("--fresh", "forget the comments and mail of earlier runs")
  .action(async (folder: string, options: DevOptions) =>
    (await import("./commands/dev.ts")).dev(folder, options),
  );

function deskCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option("--site <address>", "the running site (default: $URL, or the local one)");
}

deskCommand("moderate", "go through the waiting comments, then publish them as one batch").action(
  async (options: SiteOption) => (await import("./commands/moderate.ts")).moderate(options),
);

deskCommand("list", "list the waiting comments")
  .option("--json", "print them as JSON")
  .action(async (options: ListOptions) => (await import("./commands/list.ts")).list(options));

for (const action of ["approve", "reject"] as const) {
  deskCommand(action, `${action} waiting comments`)
    .argument("<id...>", "as postbag list prints them")
    .option("--reason <text>", "for the log")
    .action(async (ids: string[], options: DecideOptions) =>
      (await import("./commands/decide.ts")).decide(action, ids, options),
    );
}

try {
  await program.parseAsync();
  stopAsking();
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  if (error instanceof Problem) complain(error.message);
  else console.error(error);
  process.exit(1);
}
