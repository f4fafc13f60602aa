import type { Finding } from "../../checks/findings.ts";
import { withLines } from "../plan.ts";
import type { Destination, PendingSettings, ConnectContext, Values } from "./destination.ts";

/** The settings that are to be changed, as they are gathered. */
export class NewSettings implements PendingSettings {
  readonly changes: Values = {};

  constructor(
    readonly start: ConnectContext,
    readonly destination: Destination,
  ) {
    const { stored, derived } = destination;
    for (const [name, value] of Object.entries(derived)) {
      const old = stored.get(name);
      const differs = old !== undefined && old.toLowerCase() !== value.toLowerCase();
      if (differs) start.dialogue.say(`${name} is set to ${old}, and not to ${value}.`, "warn");
      // The owner will be asked about the replacement, with all other changes.
      if (!stored.has(name) || (differs && start.dialogue.mayAsk)) this.changes[name] = value;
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
      ...destination.derived,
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
      "This is your moderator's token. It is shown only now, and any earlier one is void.\nPut it in your password manager:";
    dialogue.say(withLines(text, token), "warn");
    dialogue.hide("POSTBAG_TOKEN", token);
  }

  /** What is wrong with these values themselves, whatever else is still missing. */
  problemsWith(values: Values): string[] {
    return this.settings(values).problems.flatMap(({ name, text }) => (name in values ? text : []));
  }

  /** Takes answers if they pass. Whoever typed them has seen no variable, so none is named. */
  async tryAnswers(values: Values, check: () => Promise<Finding[]>): Promise<boolean> {
    const { dialogue } = this.start;
    if (this.problemsWith(values).length > 0) {
      dialogue.say("That is empty, or not of the kind that was asked for.", "bad");
      return false;
    }
    const findings = (await check()).map((finding) => {
      const sentences = finding.text.split(/(?<=\.\s)/);
      return { ...finding, text: sentences.filter((one) => !one.includes("POSTBAG_")).join("") };
    });
    if (!dialogue.show(findings)) return false;
    Object.assign(this.changes, values);
    return true;
  }
}
