import { load } from "js-yaml";
import { existsSync } from "node:fs";
import { textOfFiles } from "../../base/files.ts";
import { isRecord, textOf } from "../../base/json.ts";
import { appended, type Plan } from "../plan.ts";

/* Reads and edits Jekyll's _config.yml. Edits are made on the text, to keep comments, and then verified. */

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

/** Returns the gems that the configuration names as its theme and plugins. */
export function gemsInConfig(): string[] {
  const text = textOfFiles(".", [configFile()]);
  return ["theme", "plugins", "gems"]
    .flatMap((key) => valuesIn(text, key).map(textOf))
    .filter((name) => /^[a-z][\w.-]*$/i.test(name));
}

/** Jekyll's default exclusions, repeated because Jekyll 3 drops them when a site has its own list. */
const DEFAULT_EXCLUDES = ["Gemfile", "Gemfile.lock", "vendor"];

const INLINE_LIST = /^exclude\s*:\s*\[/m;
/** Matches `exclude:` above a list of `- item` lines, and captures the first item's indentation. */
const BLOCK_LIST = /^exclude\s*:.*(?=(?:\n\s*#.*|\n)*\n( *)-)/m;

/** Adds `names` to the `exclude` list, since Jekyll publishes every file that it is not told to leave out. */
export function planJekyllExclude(plan: Plan, names: string[]): void {
  const file = configFile();
  const missingFrom = (text: string): string[] =>
    [...DEFAULT_EXCLUDES, ...names].filter((name) => !valuesIn(text, "exclude").includes(name));
  function withExclusions(text: string): string | undefined {
    const items = missingFrom(text).map((name) => JSON.stringify(name));
    if (items.length === 0) return text;
    const asLines = (indent: string): string => items.map((one) => `\n${indent}- ${one}`).join("");
    // An existing list has one of two forms, so only one of the two replacements applies.
    const edited = /^exclude\s*:/m.test(text)
      ? text
          .replace(INLINE_LIST, (start) => `${start}${items.join(", ")}, `)
          .replace(BLOCK_LIST, (line, indent: string) => line + asLines(indent))
      : appended(text, `exclude:${asLines("  ")}\n`);
    return missingFrom(edited).length === 0 ? edited : undefined;
  }
  plan.edit(file, withExclusions, `In ${file}, add these to exclude: ${names.join(", ")}`);
}
