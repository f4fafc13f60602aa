import { spawn } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/terminal.ts";
import { plural, shorten } from "../../base/text.ts";
import { MINUTE, SECOND } from "../../base/time.ts";

const [FIRST_LINES, LAST_LINES] = [15, 15];
const ERROR_LINE = /error|cannot|fail|not found|no such/i;

/** Runs a build command, with its output going to the file `log`. Prints progress every five seconds. */
export function runBuild(
  command: string,
  folder: string,
  environment: NodeJS.ProcessEnv,
  log: string,
): Promise<void> {
  const PATH = [join(folder, "node_modules", ".bin"), process.env.PATH].join(delimiter);
  const env = { ...environment, PATH };
  // A file, not a pipe: some generators spin for ever if the pipe's reader is killed.
  const file = openSync(log, "w");
  const child = spawn(command, { cwd: folder, shell: true, stdio: ["ignore", file, file], env });
  closeSync(file);
  const startedAt = Date.now();
  const lines = (): string[] =>
    stripVTControlCharacters(readFileSync(log, "utf8"))
      .split(/[\r\n]+/)
      .filter((line) => line.trim());

  say(`Building the site: ${command}`);
  const progress = setInterval(() => {
    const seconds = Math.round((Date.now() - startedAt) / SECOND);
    say(`Still building, after ${seconds} s. ${shorten(lines().at(-1) ?? "", 100)}`);
  }, 5 * SECOND);
  let timeout: NodeJS.Timeout;

  return new Promise<void>((resolve, reject) => {
    const failed = (how: string): void =>
      reject(new Problem([...abridged(lines(), log), `The build (${command}) ${how}.`].join("\n")));
    timeout = setTimeout(() => {
      child.kill();
      failed("was stopped after 30 minutes");
    }, 30 * MINUTE);
    child.on("error", (error) => failed(`could not start: ${error.message}`));
    child.on("close", (code) => (code === 0 ? resolve() : failed("failed")));
  }).finally(() => {
    clearInterval(progress);
    clearTimeout(timeout);
  });
}

/** Cuts a failed build's log to its start, its end and the errors between: the cause may be in any. */
function abridged(all: string[], log: string): string[] {
  const lines = all.map((line) => shorten(line, 500));
  if (lines.length <= 2 * (FIRST_LINES + LAST_LINES)) return lines;
  const between = lines.slice(FIRST_LINES, -LAST_LINES).filter((line) => ERROR_LINE.test(line));
  return [
    ...lines.slice(0, FIRST_LINES),
    "…",
    ...between.slice(0, 10).map((line) => `${line}\n…`),
    ...lines.slice(-LAST_LINES),
    `All ${plural(lines.length, "line")} are in ${log}`,
  ];
}
