import * as clack from "@clack/prompts";
import { createInterface, type Interface } from "node:readline/promises";
import { Problem } from "../base/problem.ts";
import { say } from "../base/terminal.ts";
import { TONE_SYMBOLS } from "../checks/findings.ts";
import { Stop, type Prompts } from "../setup/connect/dialogue.ts";

/* Asks the commands' questions, on a terminal or through a pipe. */

let input: { reader: Interface; lines: AsyncIterator<string> } | undefined;

/** Reads a line, from a keyboard or a pipe. */
export async function ask(question: string): Promise<string> {
  if (!input) {
    // Terminal mode would put stdin in raw mode, and an editor could not share it.
    const reader = createInterface({ input: process.stdin, terminal: false });
    input = { reader, lines: reader[Symbol.asyncIterator]() };
  }
  process.stdout.write(question);
  input.reader.resume();
  const line = await input.lines.next();
  // Otherwise the process would wait for more input, and never end.
  input.reader.pause();
  if (line.done) throw new Problem("\nThe input ended before an answer. Nothing more was changed.");
  return line.value.trim();
}

export async function agree(question: string): Promise<boolean> {
  return /^(y|$)/i.test(await ask(`${question} [Y/n] `));
}

/** Reads a line without showing what is typed. */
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

/** Returns the prompts for `connect`, which asks enough questions to be worth a library, clack. */
export function terminalPrompts(): Prompts {
  return process.stdin.isTTY && process.stdout.isTTY ? TERMINAL_PROMPTS : PIPE_PROMPTS;
}

async function unlessCancelled<T>(asking: Promise<T | typeof clack.CANCEL_SYMBOL>): Promise<T> {
  const answer = await asking;
  if (clack.isCancel(answer)) throw new Stop("Stopped. Run postbag connect again to go on.");
  return answer;
}

/** Wraps text to `width`, keeping indentation. Breaks only at spaces, so that a link can still be opened. */
function wrapped(text: string, width: number): string {
  const oneLine = new RegExp(`\\S.{0,${Math.max(width, 40) - 1}}(?= |$)|\\S+`, "g");
  return text.replace(/^( *)(\S.*)$/gm, (_line, indent: string, words: string) =>
    (words.match(oneLine) ?? []).map((part) => indent + part).join("\n"),
  );
}

const TERMINAL_PROMPTS: Prompts = {
  say(text, tone) {
    const { message, success, warn, error } = clack.log;
    const print = { plain: message, good: success, warn, bad: error }[tone];
    print(wrapped(text, process.stdout.columns - 4));
  },
  text: (message, defaultValue) =>
    unlessCancelled(clack.text({ message, defaultValue, placeholder: defaultValue })),
  secret: (message) => unlessCancelled(clack.password({ message })),
  select: (message, answers) =>
    unlessCancelled(
      clack.select({ message, options: answers.map((label, value) => ({ label, value })) }),
    ),
};

async function readLine(question: string): Promise<string> {
  const answer = await ask(`\n${question} `).catch(() => {
    throw new Stop("\nThe input ended before an answer. To be asked nothing, give --yes.");
  });
  say();
  return answer;
}

/** Plain prompts for a pipe, on which clack would print a secret as it reads it. */
const PIPE_PROMPTS: Prompts = {
  say: (text, tone) => say(tone === "plain" ? `\n${text}` : `${TONE_SYMBOLS[tone]} ${text}`),
  text: async (question, suggestion = "") =>
    (await readLine(suggestion ? `${question} [${suggestion}]` : question)) || suggestion,
  secret: (question) => (process.stdin.isTTY ? askSecret(`\n${question} `) : readLine(question)),
  async select(question, answers) {
    const listed = answers.map((answer, index) => `\n  ${index + 1}. ${answer}`).join("");
    const typed = (await readLine(`${question}${listed}\nWhich? [1]`)).toLowerCase() || "1";
    const index = answers.findIndex(
      (answer, at) => typed === String(at + 1) || answer.toLowerCase().startsWith(typed),
    );
    return index < 0 ? this.select(question, answers) : index;
  },
};
