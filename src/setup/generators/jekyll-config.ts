import { load } from "js-yaml";
import { existsSync } from "node:fs";
import { textOfFiles } from "../../base/files.ts";
import { isRecord, textOf } from "../../base/json.ts";
import { appended, type Plan } from "../plan.ts";

/* The edit is made on the text, to keep its comments, so it is read back to be sure of it. */

function valuesIn(text: string, key: string): unknown[] {
  try {
    const document = load(text);
    return isRecord(document) ? [document[key]].flat() : [];
  } catch {
    return [];
  }
}

function configFile(): string {
  return existsSync("_config.yaml") && !existsSync("_config.yml") ? "_config.yaml" : "_config.yml";
}

/** The theme and the plugins. */
export function gemsInConfig(): string[] {
  const text = textOfFiles(".", [configFile()]);
  return ["theme", "plugins", "gems"]
    .flatMap((key) => valuesIn(text, key).map(textOf))
    .filter((name) => /^[a-z][\w.-]*$/i.test(name));
}

/** Jekyll 3 drops its own list when a site has one. */
const JEKYLLS_OWN = ["Gemfile", "Gemfile.lock", "vendor"];

/** Jekyll publishes every file that it is not told to leave out. */
export function planJekyllExclude(plan: Plan, names: string[]): void {
  const file = configFile();
  const lacking = (text: string): string[] =>
    [...JEKYLLS_OWN, ...names].filter((name) => !valuesIn(text, "exclude").includes(name));
  function change(text: string): string | undefined {
    const quoted = lacking(text).map((name) => JSON.stringify(name));
    const items = (list: string[], indent: string): string =>
      list.map((item) => `\n${indent}- ${item}`).join("");
    if (quoted.length === 0) return text;
    const changed = /^exclude\s*:/m.test(text)
      ? text
          .replace(/^exclude\s*:\s*\[/m, (start) => `${start}${quoted.join(", ")}, `)
          .replace(
            /^exclude\s*:.*(?=(?:\n\s*#.*|\n)*\n( *)-)/m,
            (line, indent: string) => line + items(quoted, indent),
          )
      : appended(text, `exclude:${items(quoted, "  ")}\n`);
    return lacking(changed).length === 0 ? changed : undefined;
  }
  plan.edit(file, change, `In ${file}, add these to exclude: ${names.join(", ")}`);
}
