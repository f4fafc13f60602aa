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

/** Matches from [build] to the end of its `command`, just before the closing quote, which a comment may follow. */
const UP_TO_COMMAND_END = /^\s*\[build\][^]*?^\s*command\s*=\s*(["']).*?(?=\1\s*(?:#.*)?$)/m;

/** Makes netlify.toml build the site, then add the comments with `postbag bake`, unless Eleventy's plugin does. */
export function planBuild(plan: Plan, generator: SiteGenerator, toml?: NetlifyToml): void {
  const { command, publish } = toml?.build ?? {};
  const output = publish ?? generator.output;
  const needsBaking = generator.name !== "Eleventy";
  const lacksBake = (build = ""): boolean => needsBaking && build !== "" && !BAKES.test(build);
  const bake = bakeCommand(output);
  const bakeSuffix = lacksBake(command) ? ` && ${bake}` : "";
  // If a publish folder is already configured, hand-written pages are baked in place and not copied.
  const pages = publish ? undefined : generator.pages;
  const newCommand = (command ?? commandFor({ ...generator, output, pages })) + bakeSuffix;
  const commandLine = `  command = ${JSON.stringify(newCommand)}\n`;
  const publishLine = `  publish = ${JSON.stringify(output)}\n`;
  const missingLines =
    (command === undefined ? commandLine : "") + (publish === undefined ? publishLine : "");

  /** Returns the edited file, or undefined to leave the edit to the owner. */
  function change(source: string): string | undefined {
    // After a shell comment or a line break, an added `&& …` might not run.
    if (/[#\n]/.test(newCommand)) return undefined;
    let text = bakeSuffix ? source.replace(UP_TO_COMMAND_END, (head) => head + bakeSuffix) : source;
    if (missingLines) text = withUnderHeader(text, "[build]", missingLines);
    const build = readBack(text);
    return build?.command === newCommand && build.publish === output ? text : undefined;
  }

  const file = toml?.file ?? "netlify.toml";
  const byHand = withLines(`In ${file}, set:`, `[build]\n${commandLine}${publishLine}`);
  if (missingLines || bakeSuffix) plan.edit(file, change, byHand);
  if (missingLines) {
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
  const pin = generatorVersion(plan, generator);
  if (!pin) return;
  const { variable, version } = pin;
  const file = toml?.file ?? "netlify.toml";
  const pinned =
    toml?.context.production?.environment?.[variable] ?? toml?.build.environment?.[variable];
  if (pinned) {
    const task = `${file} asks for ${generator.name} ${pinned}, and you have ${version}. If the deploy fails, change ${variable} there.`;
    if (!pinned.includes(version)) plan.ownerTasks.push(task);
    return;
  }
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
