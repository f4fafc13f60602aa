import { Problem } from "../base/problem.ts";
import type { Secrets } from "../comments/secret-warning.ts";
import type { Format } from "./value-formats.ts";

export type Environment = Record<string, string | undefined>;

export interface SettingProblem {
  name: string;
  text: string;
}

/** Reads settings, and collects all problems so that one deploy can mend them. Problems quote no values. */
export class SettingsReader {
  readonly problems: SettingProblem[] = [];
  /** The names that have been read, by which a variable that is no setting can be recognised. */
  readonly asked = new Set<string>();
  readonly secrets: Secrets = [];

  constructor(readonly environment: Environment) {}

  text(name: string): string | undefined {
    this.asked.add(name);
    return this.environment[name]?.trim() || undefined;
  }

  optional<T>(name: string, { parse, expected }: Format<T>): T | undefined {
    const text = this.text(name);
    const value = text === undefined ? undefined : parse(text);
    if (text && value === undefined)
      this.problems.push({ name, text: `${name} is not valid. Set it to ${expected}.` });
    return value;
  }

  required(name: string, format: Format<string>): string {
    return this.requiredIf(true, name, format);
  }

  requiredIf(isNeeded: boolean, name: string, format: Format<string>): string {
    if (isNeeded && !this.text(name))
      this.problems.push({ name, text: `${name} is not set. Set it to ${format.expected}.` });
    return this.optional(name, format) ?? "";
  }

  /** Records a secret value that must stay out of comments and messages, and returns it. */
  secret(name: string, value = ""): string {
    // A short password could be an ordinary word.
    if (value.length >= 8) this.secrets.push([name, value]);
    return value;
  }
}

export function throwIfProblems(problems: SettingProblem[], ...advice: string[]): void {
  if (problems.length > 0)
    throw new Problem([...problems.map(({ text }) => text), ...advice].join("\n"));
}
