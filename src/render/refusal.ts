import { Problem } from "../base/problem.ts";
import { fill } from "../base/text.ts";
import { en, type Label, type Labels } from "./languages/en.ts";

/** A problem that a reader may be shown, and so has words in every language. */
export class Refusal extends Problem {
  constructor(
    readonly label: Label,
    status = 422,
    readonly limit = 0,
  ) {
    super("", status);
    this.message = this.wordedIn({ locale: "en", labels: en });
  }

  wordedIn({ locale, labels }: { locale: string; labels: Labels }): string {
    return fill(labels[this.label], { count: this.limit.toLocaleString(locale) });
  }
}
