import type { Comment } from "../../netlify/lib/comments/comment.ts";
import type { Labels, Options } from "./options.ts";

/** How one site words things, in one language. */
export class Look {
  readonly labels: Labels;
  readonly #options: Options;
  readonly #dates: Intl.DateTimeFormat;
  readonly #plurals: Intl.PluralRules;
  readonly #days = new Map<string, string>();

  constructor(
    options: Options,
    readonly locale: string,
  ) {
    this.labels = options.labels;
    this.#options = options;
    this.#dates = new Intl.DateTimeFormat(locale, {
      dateStyle: "long",
      timeZone: options.timeZone,
    });
    this.#plurals = new Intl.PluralRules(locale);
  }

  date(iso: string): string {
    // Formatting is slow, and a day in UTC always reads the same.
    const key = this.#options.timeZone === "UTC" ? iso.slice(0, 10) : iso;
    let text = this.#days.get(key);
    if (text === undefined) this.#days.set(key, (text = this.#dates.format(new Date(iso))));
    return text;
  }

  count(count: number): string {
    const forms = this.labels.count;
    const form =
      (count === 0 ? forms.zero : undefined) ?? forms[this.#plurals.select(count)] ?? forms.other;
    return fill(form, "count", String(count));
  }

  nameOf({ name, isAuthorReply }: Comment): string {
    return (
      name ?? (isAuthorReply ? (this.#options.author ?? this.labels.author) : this.labels.anonymous)
    );
  }
}

export function fill(label: string, slot: string, value: string): string {
  return label.split(`{${slot}}`).join(value);
}
