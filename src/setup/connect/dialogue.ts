import { sleep } from "../../base/concurrency.ts";
import { Problem } from "../../base/problem.ts";
import { progressLine } from "../../base/terminal.ts";
import { printable } from "../../base/text.ts";
import { MINUTE, SECOND } from "../../base/time.ts";
import { anyFailed, type Finding } from "../../checks/findings.ts";
import { withoutSecrets, type Secrets } from "../../comments/secret-warning.ts";

/** Ends `connect` without listing manual steps: the owner chose to stop, or has been told what to do. */
export class Stop extends Problem {}

type Tone = Finding["tone"] | "plain";

/** Prints and asks in the terminal. The command line supplies the implementation. */
export interface Prompts {
  say(text: string, tone: Tone): void;
  text(question: string, suggestion?: string): Promise<string>;
  secret(question: string): Promise<string>;
  /** Returns the index of the chosen answer. The first answer is the default. */
  select(question: string, answers: string[]): Promise<number>;
}

/** The outcome of one poll: the awaited result, or a state to show while waiting. */
export type Progress<T> = { result: T } | { state: string };

/** All that `connect` says and asks. It prints no secret that it has been told of. */
export class Dialogue {
  readonly #secrets: Secrets = [];

  constructor(
    private readonly prompts: Prompts,
    readonly mayAsk: boolean,
  ) {}

  hide(name: string, secret: string): void {
    // A short password could be an ordinary word.
    if (secret.length >= 8) this.#secrets.push([name, secret]);
  }

  withoutSecrets(text: string): string {
    return withoutSecrets(text, this.#secrets);
  }

  say(text: string, tone: Tone = "plain"): void {
    this.prompts.say(printable(this.withoutSecrets(text)), tone);
  }

  /** Prints the findings of some checks. Returns true if no check failed. */
  show(findings: Finding[]): boolean {
    for (const { check, tone, text } of findings) this.say(`${check}: ${text}`, tone);
    return !anyFailed(findings);
  }

  async ask(question: string, suggestion?: string): Promise<string> {
    return (await this.prompts.text(question, suggestion)).trim();
  }

  async askSecret(question: string): Promise<string> {
    const secret = (await this.prompts.secret(question)).trim();
    this.hide("secret", secret);
    return secret;
  }

  /** Asks a multiple-choice question, and returns the chosen answer's key. The first answer is the default. */
  async choose<Key extends string>(question: string, answers: [Key, string][]): Promise<Key> {
    const labels = answers.map(([, label]) => printable(label));
    const [key] = answers[await this.prompts.select(question, labels)] ?? [];
    return key ?? this.choose(question, answers);
  }

  /** Waits for the owner to do each task that `nextTask` returns, until it returns undefined. */
  async leaveToOwner(nextTask: () => Promise<string | undefined>): Promise<void> {
    for (let task = await nextTask(); task; task = await nextTask()) await this.waitForOwner(task);
  }

  async waitForOwner(task: string): Promise<void> {
    this.say(task, "warn");
    const answers: ["look" | "stop", string][] = [
      ["look", "Yes, look again"],
      ["stop", "No, stop for now"],
    ];
    if (!this.mayAsk || (await this.choose("Is that done?", answers)) === "stop")
      throw new Stop("When that is done, run postbag connect again. It goes on from here.");
  }

  /** How long to poll before telling the owner that something is late. It is short if nobody is there to ask. */
  get ownerTimeout(): number {
    return this.mayAsk ? 3 * MINUTE : 20 * SECOND;
  }

  /** Calls `check` until it has a result, and prints each new state. Returns undefined after `timeout`. */
  async poll<T>(timeout: number, check: () => Promise<Progress<T>>): Promise<T | undefined> {
    const startedAt = Date.now();
    const line = progressLine();
    let lastState = "";
    for (let pause = 250; ; pause = Math.min(2 * pause, 4 * SECOND)) {
      const progress = await check();
      line.clear();
      if ("result" in progress) return progress.result;
      if (Date.now() > startedAt + timeout) return undefined;
      if (progress.state !== lastState) this.say(progress.state);
      lastState = progress.state;
      await sleep(pause);
      line.show(() => `   ${Math.round((Date.now() - startedAt) / SECOND)} s`);
    }
  }
}
