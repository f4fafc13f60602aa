import { withLines } from "../../build/setup/plan.ts";
import type { Destination, NewSettings, Start, Values } from "./destination.ts";

/** The settings that are to be changed, as they are gathered. */
export class Gathered implements NewSettings {
  readonly changes: Values = {};

  constructor(
    readonly start: Start,
    readonly destination: Destination,
  ) {
    const { stored, workedOut } = destination;
    for (const [name, value] of Object.entries(workedOut)) {
      if (!stored.has(name)) this.changes[name] = value;
    }
    for (const [name, value] of Object.entries(start.given)) {
      if (stored.get(name) !== value) this.changes[name] = value;
    }
  }

  has(...names: string[]): boolean {
    return names.some((name) => name in this.changes || this.destination.stored.has(name));
  }

  /** `tried` are some that are still being tried. */
  settings(tried: Values = {}): ReturnType<Destination["read"]> {
    const { destination, changes } = this;
    const readable = [...destination.stored].filter(([, value]) => value !== undefined);
    return destination.read({
      ...destination.workedOut,
      ...Object.fromEntries(readable),
      ...changes,
      ...tried,
    });
  }

  showNewToken(): void {
    const { dialogue, given } = this.start;
    const token = this.changes.POSTBAG_TOKEN;
    if (!token || token === given.POSTBAG_TOKEN) return;
    const text =
      "This is your moderator's token. It is shown only now, so put it in your password manager:";
    dialogue.say(withLines(text, token), "warn");
    dialogue.hide("POSTBAG_TOKEN", token);
  }

  /** What is wrong with these values themselves, whatever else is still missing. */
  problemsWith(values: Values): string[] {
    return this.settings(values).problems.filter((problem) =>
      Object.keys(values).some((name) => problem.startsWith(`${name} `)),
    );
  }

  /** Takes these values if `passes`. It is not asked about values that are malformed. */
  async tryOut(values: Values, passes: () => Promise<boolean>): Promise<boolean> {
    const problems = this.problemsWith(values);
    for (const problem of problems) this.start.dialogue.say(problem, "bad");
    if (problems.length > 0 || !(await passes())) return false;
    Object.assign(this.changes, values);
    return true;
  }
}
