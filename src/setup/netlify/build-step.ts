import { escapeRegExp } from "../../base/text.ts";
import {
  bakeCommand,
  BAKES,
  commandFor,
  type SiteGenerator,
} from "../generators/known-generators.ts";
import { generatorVersion } from "../generators/versions.ts";
import { appended, withLines, type Plan } from "../plan.ts";
import { parseNetlifyToml, type NetlifyToml } from "./netlify-toml.ts";

/** Captures the `command` line under [build]: up to the closing quote, the quote mark, and the rest. */
const COMMAND_LINE = /^(\s*\[build\][^]*?^\s*command\s*=\s*(["']).*?)(\2\s*(?:#.*)?)$/m;

/** Makes netlify.toml build the site, then run `postbag bake`, unless Eleventy's plugin adds the comments. */
export function planBuild(plan: Plan, generator: SiteGenerator, toml?: NetlifyToml): void {
  const { command, publish } = toml?.build ?? {};
  const output = publish ?? generator.output;
  const needsBaking = generator.name !== "Eleventy";
  const bake = bakeCommand(output);
  // If a publish folder is already configured, hand-written pages are baked in place and not copied.
  const pages = publish ? undefined : generator.pages;
  const lacksBake = (build = ""): boolean => needsBaking && build !== "" && !BAKES.test(build);
  let wanted = command ?? commandFor({ ...generator, output, pages });
  if (lacksBake(command)) wanted += ` && ${bake}`;
  const commandLine = `  command = ${JSON.stringify(wanted)}\n`;
  const publishLine = `  publish = ${JSON.stringify(output)}\n`;
  const missing =
    (command === undefined ? commandLine : "") + (publish === undefined ? publishLine : "");

  function change(source: string): string | undefined {
    let text = source;
    if (command !== undefined && command !== wanted) {
      text = text.replace(
        COMMAND_LINE,
        (_, start: string, _quote, end: string) => `${start} && ${bake}${end}`,
      );
    }
    if (missing) text = withUnderHeader(text, "[build]", missing);
    const build = readBack(text);
    const isRight = build?.command === wanted && build.publish === output && !/[#\n]/.test(wanted);
    return isRight ? text : undefined;
  }

  const file = toml?.file ?? "netlify.toml";
  const lines = `[build]\n${commandLine}${publishLine}`;
  if (missing || command !== wanted) plan.edit(file, change, withLines(`In ${file}, set:`, lines));
  if (missing) {
    plan.ownerTasks.push(
      "Check [build] in netlify.toml: it takes the place of the build settings on Netlify's site.",
    );
  }
  for (const [name, context] of Object.entries(toml?.context ?? {})) {
    const task = `In ${file}, end the command of [context.${name}] with:`;
    if (lacksBake(context.command)) plan.ownerTasks.push(withLines(task, `&& ${bake}`));
  }
}

/** Pins the generator's version in netlify.toml, or tells the owner if another version is pinned there. */
export function planVersionPin(plan: Plan, generator: SiteGenerator, toml?: NetlifyToml): void {
  const tool = generatorVersion(plan, generator);
  if (!tool) return;
  const { variable, version } = tool;
  const file = toml?.file ?? "netlify.toml";
  const pinned =
    toml?.context.production?.environment?.[variable] ?? toml?.build.environment?.[variable];
  if (pinned && !pinned.includes(version)) {
    plan.ownerTasks.push(
      `${file} asks for ${generator.name} ${pinned}, and you have ${version}. If the deploy fails, change ${variable} there.`,
    );
  }
  if (pinned) return;
  const line = `  ${variable} = "${version}"\n`;
  function change(source: string): string | undefined {
    const text = withUnderHeader(source, "[build.environment]", line);
    return readBack(text)?.environment?.[variable] === version ? text : undefined;
  }
  plan.edit(file, change, withLines(`In ${file}, set under [build.environment]:`, line));
}

function withUnderHeader(text: string, header: string, lines: string): string {
  const pattern = new RegExp(`^[ \\t]*${escapeRegExp(header)}.*\\n`, "m");
  return pattern.test(text)
    ? text.replace(pattern, (line) => line + lines)
    : appended(text, `${header}\n${lines}`);
}

/** Parses an edited file's [build] table to check the edit, which is made on the text to keep its comments. */
function readBack(text: string): NetlifyToml["build"] | undefined {
  try {
    return parseNetlifyToml("", text).build;
  } catch {
    return undefined;
  }
}
