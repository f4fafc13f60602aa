import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { createRequire } from "node:module";
import { readRequired } from "../base/files.ts";
import { isRecord, textOf } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { complain } from "../base/terminal.ts";
import { isTimeZone } from "../base/time.ts";
import { parseSettingsFile } from "../settings/settings-file.ts";
import type { ConnectOptions } from "../setup/connect/connect.ts";
import type { InitOptions } from "../setup/init.ts";
import { HOSTS } from "../setup/known-hosts.ts";
import type { BakeOptions } from "./commands/bake.ts";
import type { DevOptions } from "./commands/dev.ts";
import type { DoctorOptions } from "./commands/doctor.ts";
import type { ExportOptions } from "./commands/export.ts";
import type { ImportOptions } from "./commands/import.ts";
import type { ServeOptions } from "./commands/serve.ts";
import type { DeskOptions } from "./desk.ts";

const manifest: unknown = createRequire(import.meta.url)("#package");

// Declares the `postbag` commands. Each is imported only when it runs, so none loads another's libraries.
const program = new Command("postbag")
  .description("Comments for static sites, kept in git.")
  .version(isRecord(manifest) ? textOf(manifest.version) : "")
  .showHelpAfterError()
  .configureHelp({ showGlobalOptions: true })
  .exitOverride();

program.option("--settings <file>", "read settings from a file of NAME=value lines");
program.hook("preAction", () => {
  const { settings } = program.opts<{ settings?: string }>();
  if (settings) Object.assign(process.env, readRequired(settings, parseSettingsFile));
});

function hostOption(): Option {
  const names = HOSTS.map(({ name }) => name);
  return new Option("--host <name>", "(default: what the site's files suggest)").choices(names);
}

function commandWithBuild(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option(
      "--build <command>",
      "what builds the site; baking is added (default: the host's or the generator's)",
    )
    .option("--output <folder>", "where that puts it");
}

commandWithBuild("init", "add Postbag to the site in this folder")
  .option("-y, --yes", "ask nothing")
  .option("--dry-run", "only list what would change")
  .addOption(hostOption())
  .option("--endpoint <address>", "the Worker's address, for a host that only serves files")
  .action(async (options: InitOptions) => (await import("./commands/init.ts")).init(options));

commandWithBuild("dev", "try comments on a scratch copy of the site, with a local inbox")
  .argument("[folder]", "the site", ".")
  .option("--fresh", "forget the comments and mail of earlier runs")
  .action(async (folder: string, options: DevOptions) =>
    (await import("./commands/dev.ts")).dev(folder, options),
  );

program
  .command("connect")
  .description("take the site live: set its host up, deploy it, and send a trial comment")
  .option("-y, --yes", "ask nothing, and take the settings from the environment or --settings")
  .addOption(hostOption())
  .option("--site <address>", "the site's address (default: $URL, or what can be worked out)")
  .action(async (_options, command: Command) => {
    const { connect } = await import("../setup/connect/connect.ts");
    const { terminalPrompts } = await import("./questions.ts");
    await connect(command.optsWithGlobals<ConnectOptions>(), terminalPrompts());
  });

commandWithBuild("serve", "host the site and its comments on this machine")
  .argument("[folder]", "the site", ".")
  .option("--state <folder>", "where private data is kept, outside the site")
  .option("--push", "push after each commit")
  .option("--sync", "also take the remote's commits, build them, and put its own on top")
  .option("--proxies <count>", "how many proxies add to X-Forwarded-For", wholeNumber, 1)
  .option("--limit <count>", "comments that one sender may send in ten minutes", wholeNumber, 10)
  .action(async (folder: string, options: ServeOptions) =>
    (await import("./commands/serve.ts")).serve(folder, options),
  );

program
  .command("bake")
  .description("put comments into the pages that any generator has built")
  .argument("<output>", "the folder with the built site")
  .option("--from <folder>", "copy hand-written pages from here first")
  .action(async (output: string, options: BakeOptions) =>
    (await import("./commands/bake.ts")).bake(output, options),
  );

program
  .command("doctor")
  .description("check the settings, the services, the deployed site and the thread files")
  .option("--site <address>", "the deployed site (default: $URL)")
  .option("--send-mail", "send a test by mail, and to each webhook")
  .option("--trial", "send a trial comment through the deployed site")
  .addOption(hostOption())
  .option("--self-hosted", "for a site that runs on postbag serve")
  .action(async (options: DoctorOptions) => (await import("./commands/doctor.ts")).doctor(options));

program
  .command("move")
  .description("carry a thread over to a renamed post")
  .argument("<old>", "the post's old address, or its old source file")
  .argument("<new>", "its new one")
  .action(async (from: string, to: string) => (await import("./commands/move.ts")).move(from, to));

const POSTS_OPTION = ["--posts <file>", "the post list (default: the built site's)"] as const;

program
  .command("import")
  .description("bring in comments from another system")
  .argument("<source>", "a file or a folder")
  .option(...POSTS_OPTION)
  .option("--map <file>", "lines of “thread,post” that settle unmatched threads")
  .option("--anonymous", "accept an archive in which no comment has a name")
  .option("--site <name>", "which site to take, of an export that has several")
  .option("--time-zone <name>", "for dates that have none, such as Asia/Shanghai", timeZone)
  .option("--dry-run", "write nothing")
  .option("--json", "print the counts as JSON")
  .action(async (source: string, options: ImportOptions) =>
    (await import("./commands/import.ts")).importArchive(source, options),
  );

const format = new Option("--format <format>", "(default: wxr for an .xml file, else json)");

program
  .command("export")
  .description("write all comments as JSON or WXR")
  .argument("[file]", "where to (default: standard output)")
  .addOption(format.choices(["json", "wxr"]))
  .option("--site <address>", "the site's address, for WXR's links (default: $URL)")
  .option(...POSTS_OPTION)
  .action(async (file: string | undefined, options: ExportOptions) =>
    (await import("./commands/export.ts")).exportThreads(file, options),
  );

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

function timeZone(name: string): string {
  // An abbreviation can mean several: CST is both China's time and Chicago's.
  if (isTimeZone(name) && (name === "UTC" || name.includes("/"))) return name;
  throw new InvalidArgumentError("It must be a name such as Europe/Zurich.");
}

function deskCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option("--site <address>", "the running site (default: $URL, or the local one)");
}

deskCommand("moderate", "go through the waiting comments, then publish them as one batch").action(
  async (options: DeskOptions) => (await import("./commands/moderate.ts")).moderate(options),
);

deskCommand("list", "list the waiting comments")
  .option("--json", "print them as JSON")
  .action(async (options: DeskOptions) =>
    (await import("./commands/list-and-decide.ts")).list(options),
  );

for (const action of ["approve", "reject"] as const) {
  deskCommand(action, `${action} waiting comments`)
    .argument("<id...>", "as postbag list prints them")
    .option("--reason <text>", "for the log")
    .action(async (ids: string[], options: DeskOptions) =>
      (await import("./commands/list-and-decide.ts")).decide(action, ids, options),
    );
}

const TRANSFERS = [
  ["backup", "save the running site's queue, subscribers and other private data"],
  ["restore", "put a backup into the running site, on any host"],
] as const;

for (const [name, description] of TRANSFERS) {
  deskCommand(name, description)
    .argument("<file>", "the backup, outside the repository")
    .action(async (file: string, options: DeskOptions) =>
      (await import("./commands/backup-and-restore.ts"))[name](file, options),
    );
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  // A system error, such as a folder that cannot be written, says enough without its stack.
  if (error instanceof Problem || (error instanceof Error && "syscall" in error))
    complain(error.message);
  else console.error(error);
  process.exit(1);
}
