import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readIfThere } from "../../base/files.ts";
import { parseJson, textOf } from "../../base/json.ts";
import { MINUTE } from "../../base/time.ts";
import { firstOf, hugoConfig, jekyllConfig, type Setting } from "./site-config.ts";

/** How a generator's themes call a partial, and how a site puts its own in that one's place. */
export interface ThemeDialect {
  /** The site's own folder first. */
  folders: () => string[];
  layouts: string;
  partials: string[];
  /** Finds a call, and gives the partial's name. */
  call: RegExp;
  /** Finds the start of a block, with the condition if it has one, or its end. */
  block: RegExp;
  /** Finds the settings that a condition reads, as dotted names. */
  settings: RegExp;
  config: (name: string) => Setting;
}

export const DIALECTS: Partial<Record<string, ThemeDialect>> = {
  Hugo: {
    folders: () => [".", ...hugoThemes()],
    layouts: "layouts",
    partials: ["layouts/_partials", "layouts/partials"],
    call: /\bpartial(?:s\.Include)?\s+"([^"]+)"\s+[.$]\s*-?}}/g,
    block:
      /{{-?\s*(?:if\b(?<condition>[^]*?)|(?:with|range|define|block)\b[^]*?|(?<end>end)\s*)-?}}/g,
    settings: /(?:\.Param\s+"|[sS]ite\.Params\.)([\w.]+)/g,
    config(name) {
      const own = firstOf(["config/_default/params"]);
      return { file: own ?? hugoConfig(), keys: [...(own ? [] : ["params"]), ...name.split(".")] };
    },
  },
  Jekyll: {
    folders: () => [".", ...jekyllTheme()],
    layouts: "_layouts",
    partials: ["_includes"],
    call: /{%-?\s*include\s+([\w./-]+)\s*-?%}/g,
    block: /{%-?\s*(?:if\b(?<condition>[^]*?)|(?<end>endif)\s*)-?%}/g,
    settings: /\bsite\.([\w.]+)/g,
    config: (name) => ({ file: jekyllConfig(), keys: name.split(".") }),
  },
};

function printedBy(command: string, ...args: string[]): string {
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8", timeout: MINUTE });
  return status === 0 ? stdout : "";
}

/** Hugo knows where a theme is that came as a module. Without Hugo, the configuration names it. */
function hugoThemes(): string[] {
  const mounts = existsSync("go.mod") ? printedBy("hugo", "config", "mounts") : "";
  const modules = [...mounts.matchAll(/"dir": (".*")/g)].map(([, dir = ""]) =>
    textOf(parseJson(dir)),
  );
  const config = readIfThere(hugoConfig());
  const present = existsSync("themes") ? readdirSync("themes") : [];
  const named = present.filter((name) => config?.includes(name));
  return [
    ...(named.length > 0 ? named : present).map((name) => join("themes", name)),
    ...modules.slice(1),
  ];
}

function jekyllTheme(): string[] {
  const name = /^theme\s*:\s*["']?([\w.-]+)/m.exec(
    readIfThere(jekyllConfig())?.toString() ?? "",
  )?.[1];
  if (!name) return [];
  const folder =
    (existsSync("Gemfile") && printedBy("bundle", "info", "--path", name)) ||
    printedBy("ruby", "-e", "print Gem::Specification.find_by_name(ARGV[0]).full_gem_path", name);
  return folder ? [folder.trim()] : [];
}
