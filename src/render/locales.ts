import { ar } from "./languages/ar.ts";
import { de } from "./languages/de.ts";
import { en, type Labels } from "./languages/en.ts";
import { es } from "./languages/es.ts";
import { fr } from "./languages/fr.ts";
import { it } from "./languages/it.ts";
import { ja } from "./languages/ja.ts";
import { ko } from "./languages/ko.ts";
import { nl } from "./languages/nl.ts";
import { pl } from "./languages/pl.ts";
import { pt } from "./languages/pt.ts";
import { ru } from "./languages/ru.ts";
import { tr } from "./languages/tr.ts";
import { uk } from "./languages/uk.ts";
import { zhHans } from "./languages/zh-hans.ts";
import { zhHant } from "./languages/zh-hant.ts";

const BY_LANGUAGE = { ar, de, en, es, fr, it, ja, ko, nl, pl, pt, ru, tr, uk };
const BY_SCRIPT = { "zh-Hans": zhHans, "zh-Hant": zhHant };
export const LANGUAGES: Partial<Record<string, Labels>> = { ...BY_LANGUAGE, ...BY_SCRIPT };

/** Converts a tag such as `pt_BR` or `de_DE.UTF-8` to Intl's spelling. Returns undefined if it is invalid. */
export function localeOf(given: unknown): string | undefined {
  if (typeof given !== "string" || !/^\s*[a-z]{2,3}([-_.]|\s*$)/i.test(given)) return undefined;
  try {
    return Intl.getCanonicalLocales(given.trim().replace(/\..*/, "").replaceAll("_", "-"))[0];
  } catch {
    return undefined;
  }
}

/** The tags that cover a locale, widest first: for `zh-TW`, also `zh` and `zh-Hant`. */
export function tagsOf(locale: string): string[] {
  const { language, script = "" } = new Intl.Locale(locale).maximize();
  return [language, `${language}-${script}`, locale];
}

export function isRightToLeft(locale: string): boolean {
  return tagsOf(locale).some((tag) => /-(Arab|Hebr|Thaa|Syrc|Nkoo|Adlm)$/.test(tag));
}
