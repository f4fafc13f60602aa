import { sleep } from "../../base/concurrency.ts";
import { Problem } from "../../base/problem.ts";
import { progressLine } from "../../base/terminal.ts";
import { printable } from "../../base/text.ts";
import { MINUTE, SECOND } from "../../base/time.ts";
import { anyFailed, type Finding } from "../../checks/findings.ts";
import { withoutSecrets, type Secrets } from "../../comments/secret-warning.ts";

/** An end that needs no manual steps: the owner has chosen it, or has been told what to do. */
export class Stop extends Problem {}

type Tone = Finding["tone"] | "plain";

/** How to reach the owner. The command line supplies it. */
export interface Prompts {
  say(text: string, tone: Tone): void;
  text(question: string, suggestion?: string): Promise<string>;
  secret(question: string): Promise<string>;
  /** Gives the index of the answer. The first is the default. */
  select(question: string, answers: string[]): Promise<number>;
}

/** Either the awaited thing has come, or this is how it stands. */
export type Progress<T> = { done: T } | { state: string };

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

  /** Tells whether none of them has failed. */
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

  /** Gives the key of the answer. The first is the default. */
  async choose<Key extends string>(question: string, answers: [Key, string][]): Promise<Key> {
    const labels = answers.map(([, label]) => printable(label));
    const [key] = answers[await this.prompts.select(question, labels)] ?? [];
    return key ?? this.choose(question, answers);
  }

  /** Goes on only when `look` names nothing more that the owner must do. */
  async leaveToOwner(look: () => Promise<string | undefined>): Promise<void> {
    for (let task = await look(); task; task = await look()) await this.waitForOwner(task);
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

  /** How long to wait for what may depend on the owner, before saying so. */
  get ownerTimeout(): number {
    return this.mayAsk ? 3 * MINUTE : 20 * SECOND;
  }

  /** Looks again and again, and says each new state. Gives nothing if the time runs out. */
  async watch<T>(limit: number, look: () => Promise<Progress<T>>): Promise<T | undefined> {
    const startedAt = Date.now();
    const line = progressLine();
    let said = "";
    for (let pause = 250; ; pause = Math.min(2 * pause, 4 * SECOND)) {
      const progress = await look();
      line.clear();
      if ("done" in progress) return progress.done;
      if (Date.now() > startedAt + limit) return undefined;
      if (progress.state !== said) this.say((said = progress.state));
      await sleep(pause);
      line.show(() => `   ${Math.round((Date.now() - startedAt) / SECOND)} s`);
    }
  }
}
