import { createInterface, type Interface } from "node:readline/promises";
import { Problem } from "../base/problem.ts";

let input: { reader: Interface; lines: AsyncIterator<string> } | undefined;

/** Reads a line, from a keyboard or a pipe. */
export async function ask(question: string): Promise<string> {
  if (!input) {
    // Not as a terminal: that would put it in raw mode, and an editor could not share it.
    const reader = createInterface({ input: process.stdin, terminal: false });
    input = { reader, lines: reader[Symbol.asyncIterator]() };
  }
  process.stdout.write(question);
  const line = await input.lines.next();
  if (line.done) throw new Problem("\nThe input ended before an answer. Nothing more was changed.");
  return line.value.trim();
}

export async function agree(question: string): Promise<boolean> {
  return /^(y|$)/i.test(await ask(`${question} [Y/n] `));
}

/** Shows nothing of what is typed. */
export async function askSecret(question: string): Promise<string> {
  const reader = createInterface({ input: process.stdin, terminal: true });
  reader.on("SIGINT", () => process.exit(130));
  process.stderr.write(question);
  try {
    return (await reader.question("")).trim();
  } finally {
    reader.close();
    process.stderr.write("\n");
  }
}

/** Lets the process end. */
export function stopAsking(): void {
  input?.reader.close();
}
