import { load } from "js-yaml";
import { existsSync } from "node:fs";
import { parse } from "smol-toml";
import { isRecord } from "../../base/json.ts";
import { literally } from "../../base/text.ts";
import { appended, type Plan } from "./plan.ts";

/* Edits are made on the text, to keep its comments, so each is read back to be sure of it. */

export interface Setting {
  file: string;
  keys: string[];
}

function valueIn(text: string, { file, keys }: Setting): unknown {
  try {
    const document = file.endsWith(".toml") ? parse(text) : load(text);
    const under = (value: unknown, key: string): unknown =>
      Object.entries(isRecord(value) ? value : {}).find(
        ([name]) => name.toLowerCase() === key.toLowerCase(),
      )?.[1];
    return keys.reduce<unknown>(under, document);
  } catch {
    return undefined;
  }
}

/** Turns a setting on, unless it is on already. */
export function planSwitch(plan: Plan, setting: Setting): void {
  const { file, keys } = setting;
  function change(text: string): string | undefined {
    if (valueIn(text, setting)) return text;
    const changed = file.endsWith(".toml") ? inToml(text, keys) : inYaml(text, keys, " true");
    return valueIn(changed, setting) === true ? changed : undefined;
  }
  plan.edit(
    file,
    change,
    `In ${file}, set ${keys.join(".")} to true, so that the theme shows comments.`,
  );
}

function inToml(text: string, keys: string[]): string {
  const [table, line] = [keys.slice(0, -1).join("."), `${keys.at(-1) ?? ""} = true\n`];
  if (!table) return line + text;
  const header = new RegExp(`^[ \\t]*\\[${literally(table)}\\].*\\n`, "im");
  return header.test(text)
    ? text.replace(header, (found) => found + line)
    : appended(text, `\n[${table}]\n${line}`);
}

/** Puts `value` under these keys, of which the first may be there already. */
function inYaml(text: string, [first = "", ...rest]: string[], value: string): string {
  const nested = (keys: string[], indent: string): string =>
    `${keys.map((key, depth) => `${indent}${"  ".repeat(depth)}${key}:`).join("\n")}${value}\n`;
  const block = new RegExp(
    `^${literally(first)}:[ \\t]*(?:#.*)?\\n(?=(?:\\s*#.*\\n|\\n)*( *))`,
    "im",
  );
  return rest.length > 0 && block.test(text)
    ? text.replace(block, (line, indent: string) => line + nested(rest, indent || "  "))
    : appended(text, nested([first, ...rest], ""));
}

/** Jekyll 3 drops its own list when a site has one. */
const JEKYLLS_OWN = ["Gemfile", "Gemfile.lock", "vendor"];

/** Jekyll publishes every file that it is not told to leave out. */
export function planJekyllExclude(plan: Plan, names: string[]): void {
  const setting = { file: jekyllConfig(), keys: ["exclude"] };
  const lacking = (text: string): string[] =>
    [...JEKYLLS_OWN, ...names].filter((name) => ![valueIn(text, setting)].flat().includes(name));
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
      : inYaml(text, setting.keys, items(quoted, "  "));
    return lacking(changed).length === 0 ? changed : undefined;
  }
  plan.edit(setting.file, change, `In ${setting.file}, add these to exclude: ${names.join(", ")}`);
}

export function firstOf(stems: string[]): string | undefined {
  const files = stems.flatMap((stem) =>
    ["toml", "yaml", "yml", "json"].map((type) => `${stem}.${type}`),
  );
  return files.find((file) => existsSync(file));
}

export function hugoConfig(): string {
  return (
    firstOf(["hugo", "config", "config/_default/hugo", "config/_default/config"]) ?? "hugo.toml"
  );
}

export function jekyllConfig(): string {
  return firstOf(["_config"]) ?? "_config.yml";
}
