import { cached } from "../base/maps.ts";
import type { Comment } from "../comments/comment.ts";
import { AUTHOR } from "../comments/form-fields.ts";
import { dayFormat, type DayFormat } from "./days.ts";
import { isLocale, type Labels, type Options } from "./options.ts";

/** How one site words things, in one language. */
export class Look {
  readonly locale: string;
  readonly labels: Labels;
  readonly date: DayFormat;
  readonly #options: Options;
  readonly #plurals: Intl.PluralRules;
  readonly #counts = new Map<number, string>();

  constructor(options: Options, pageLocale?: string) {
    const locale = options.locale ?? (isLocale(pageLocale) ? pageLocale : "en");
    this.locale = locale;
    this.labels = options.labels;
    this.#options = options;
    this.date = dayFormat(locale, options.timeZone);
    this.#plurals = new Intl.PluralRules(locale);
  }

  count(count: number): string {
    const forms = this.labels.count;
    return cached(this.#counts, count, () => {
      const form =
        (count === 0 ? forms.zero : undefined) ?? forms[this.#plurals.select(count)] ?? forms.other;
      return fill(form, { count: String(count) });
    });
  }

  nameOf({ name, isAuthorReply }: Comment): string {
    if (isAuthorReply && (name ?? AUTHOR) === AUTHOR)
      return this.#options.author ?? this.labels.author;
    return name ?? this.labels.anonymous;
  }
}

export function fill(label: string, values: Record<string, string>): string {
  return label.replace(/{(count|name|title)}/g, (slot, name: string) => values[name] ?? slot);
}
