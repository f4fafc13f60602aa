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

/** Sees to it that netlify.toml builds the site, and bakes it unless the plugin does the work. */
export function planBuild(
  plan: Plan,
  generator: SiteGenerator,
  toml: NetlifyToml | undefined,
): void {
  const { command, publish } = toml?.build ?? {};
  const output = publish ?? generator.output;
  const needsBaking = generator.name !== "Eleventy";
  const bake = bakeCommand(output);
  // Hand-written pages that are published as they stand are baked where they stand.
  const usual = commandFor({ ...generator, output, pages: publish ? undefined : generator.pages });
  const wanted =
    command && needsBaking && !BAKES.test(command) ? `${command} && ${bake}` : (command ?? usual);
  const missing = [
    command === undefined && `  command = ${JSON.stringify(wanted)}\n`,
    publish === undefined && `  publish = ${JSON.stringify(output)}\n`,
  ]
    .filter(Boolean)
    .join("");

  function change(source: string): string | undefined {
    let text = source;
    if (command !== undefined && command !== wanted) {
      const line = /^(\s*\[build\][^]*?^\s*command\s*=\s*(["']).*?)(\2\s*(?:#.*)?)$/m;
      text = text.replace(
        line,
        (_, start: string, _quote, end: string) => `${start} && ${bake}${end}`,
      );
    }
    if (missing) text = withUnderHeader(text, "[build]", missing);
    const build = readBack(text);
    const isRight = build?.command === wanted && build.publish === output && !/[#\n]/.test(wanted);
    return isRight ? text : undefined;
  }

  const file = toml?.file ?? "netlify.toml";
  const lines = `[build]\n  command = ${JSON.stringify(wanted)}\n  publish = ${JSON.stringify(output)}`;
  if (missing || command !== wanted) plan.edit(file, change, withLines(`In ${file}, set:`, lines));
  if (missing) {
    plan.ownerTasks.push(
      "Check [build] in netlify.toml: it takes the place of the build settings on Netlify's site.",
    );
  }
  for (const [name, context] of Object.entries(toml?.context ?? {})) {
    if (needsBaking && context.command && !BAKES.test(context.command)) {
      plan.ownerTasks.push(
        withLines(`In ${file}, end the command of [context.${name}] with:`, `&& ${bake}`),
      );
    }
  }
}

export function planGeneratorVersion(
  plan: Plan,
  generator: SiteGenerator,
  toml: NetlifyToml | undefined,
): void {
  const tool = generatorVersion(plan, generator);
  if (!tool) return;
  const { variable, version } = tool;
  const file = toml?.file ?? "netlify.toml";
  const named =
    toml?.context.production?.environment?.[variable] ?? toml?.build.environment?.[variable];
  if (named && !named.includes(version)) {
    plan.ownerTasks.push(
      `${file} asks for ${generator.name} ${named}, and you have ${version}. If the deploy fails, change ${variable} there.`,
    );
  }
  if (named) return;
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

/** An edit is made on the text, to keep its comments, so it is read back to be sure of it. */
function readBack(text: string): NetlifyToml["build"] | undefined {
  try {
    return parseNetlifyToml("", text).build;
  } catch {
    return undefined;
  }
}
