import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { filesUnder, readIfThere } from "../../base/files.ts";
import { cleanLine } from "../../base/text.ts";
import { appended, withLines, type Plan } from "./plan.ts";
import { jekyllConfig, planSwitch } from "./site-config.ts";
import { DIALECTS, type ThemeDialect } from "./themes.ts";

const HOOK = /(^|\/)(comment[so]?|comments?\/(include|index|custom)|disqus(_comments)?)(\.html)?$/;
const REMARKS = /{{-?\s*\/\*[^]*?\*\/\s*-?}}|<!--[^]*?-->|{%-?\s*comment[^]*?endcomment\s*-?%}/g;

interface Template {
  name: string;
  text: string;
}

/**
 * Most themes call a partial where comments go, for a site to replace. If this one does, that is
 * where `use` goes, and no layout needs editing.
 */
export function planThemeHook(plan: Plan, generator: string, use: string): boolean {
  const dialect = DIALECTS[generator];
  if (!dialect) return false;
  const templates = templatesOf(dialect);
  const user = templates.find(({ text }) => /(partial\s+"|include\s+)postbag\.html/.test(text));
  const hook = hookIn(templates, dialect);
  const remote = /^remote_theme\s*:\s*["']?([\w./-]+)/m.exec(
    readIfThere(jekyllConfig())?.toString() ?? "",
  )?.[1];
  if (!hook && !user && remote) {
    plan.steps.push(
      `Your theme is in the repository ${remote}. If its layout for posts includes a file for comments, make one of that name in _includes, for the line below. If not, copy the layout into _layouts.`,
    );
  }
  if (!hook) return user !== undefined;

  const own = templates.find(({ name }) =>
    dialect.partials.some((one) => name === `${one}/${hook.name}`),
  );
  const file = own?.name ?? `${dialect.partials.at(-1) ?? ""}/${hook.name}`;
  if (user && user !== own) return true;
  plan.edit(
    file,
    (text) =>
      user ? text : text.replace(REMARKS, "").trim() ? undefined : appended(text, `${use}\n`),
    withLines(
      `Your theme shows ${file} where comments go. Put this in it, in place of your old comments:`,
      use,
    ),
  );

  const others = templates.filter((one) => one !== hook.layout && !/comment|disqus/.test(one.name));
  for (const condition of hook.conditions) {
    const plain = condition
      .split(/(?<=\S) and (?=\w)/)
      .filter((part) => !/[=<>]|\b(not|eq|ne|or|contains)\b/.test(part));
    const names = [...plain.join(" ").matchAll(dialect.settings)].map(([, name = ""]) => name);
    // A switch that does something else as well, such as loading Disqus's counter, is the owner's.
    const safe = names.filter((name) => !others.some(({ text }) => text.includes(`.${name}`)));
    for (const name of safe) planSwitch(plan, dialect.config(name));
    if (safe.length < condition.split(/\band\b/).length && !/(!=|\bne\b).*false/.test(condition)) {
      const hint = condition.includes("jekyll.environment")
        ? "Build with JEKYLL_ENV=production, under postbag dev too. "
        : "";
      plan.steps.push(
        withLines(`${hint}Your theme shows comments only where this holds:`, condition),
      );
    }
  }
  return true;
}

/** Those of the site and of its theme. Of two with one name, the site's counts. */
function templatesOf({ folders, layouts, partials }: ThemeDialect): Template[] {
  const found = new Map<string, Template>();
  for (const folder of folders()) {
    for (const part of [layouts, ...partials].filter((one) => existsSync(join(folder, one)))) {
      for (const name of filesUnder(folder, `${part}/`).filter((one) => !found.has(one))) {
        found.set(name, { name, text: readFileSync(join(folder, name), "utf8") });
      }
    }
  }
  return [...found.values()];
}

function hookIn(
  templates: Template[],
  dialect: ThemeDialect,
): { layout: Template; name: string; conditions: string[] } | undefined {
  const calls = templates
    .filter(({ name }) => !/comment|disqus/.test(name))
    .flatMap((layout) =>
      [...layout.text.matchAll(dialect.call)]
        .filter(([, name = ""]) => HOOK.test(name))
        .map(({ 1: name = "", index }) => ({
          layout,
          name: name.replace(/(\.html)?$/, ".html"),
          conditions: conditionsAt(layout.text.slice(0, index), dialect.block),
        })),
    );
  const rank = ({ layout, name }: (typeof calls)[number]): number =>
    Number(name.includes("disqus")) + 2 * Number(!/single|post|article/.test(layout.name));
  return calls.sort((a, b) => rank(a) - rank(b))[0];
}

/** Of the blocks that are still open at the end of this text. */
function conditionsAt(text: string, block: RegExp): string[] {
  const open: string[] = [];
  for (const { groups } of text.matchAll(block)) {
    if (groups?.end) open.pop();
    else open.push(cleanLine(groups?.condition ?? ""));
  }
  return open.filter(Boolean);
}
