import { Problem } from "../base/problem.ts";
import { cleanLine, cleanText, fill, isBlank } from "../base/text.ts";
import { ANONYMOUS, cleanUrl, LIMITS, tooLong, type Editable } from "../comments/form-fields.ts";
import { en, type Label, type Labels } from "./languages/en.ts";

/** An error that a reader may be shown, so its message is a label, which every language translates. */
export class Refusal extends Problem {
  constructor(
    readonly label: Label,
    status = 422,
    readonly limit = 0,
  ) {
    super("", status);
    this.message = this.messageIn({ locale: "en", labels: en });
  }

  messageIn({ locale, labels }: { locale: string; labels: Labels }): string {
    return fill(labels[this.label], { count: this.limit.toLocaleString(locale) });
  }
}

/** Cleans a comment's name, website and text. A bad field throws, since the writer can still correct it. */
export function validateFields(typed: Editable): Editable {
  const name = cleanLine(typed.name);
  const markdown = cleanText(typed.markdown);
  const website = cleanLine(typed.url ?? "");
  const url = cleanUrl(website);
  if (isBlank(markdown)) throw new Refusal("emptyComment");
  if (tooLong(markdown, "comment")) throw new Refusal("longComment", 422, LIMITS.comment);
  if (tooLong(name, "name")) throw new Refusal("longName", 422, LIMITS.name);
  if (website && !url) {
    throw new Problem("The website is not a web address. Mend it or leave it empty.", 422);
  }
  return { name: isBlank(name) ? ANONYMOUS : name, url, markdown };
}
