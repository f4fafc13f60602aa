import { bakeCommand, BAKES, commandFor, type Generator } from "../../src/build/generators.ts";
import { appended, type Plan, withLines } from "../../src/build/setup/plan.ts";
import { type NetlifyToml, parseNetlifyToml } from "./netlify-toml.ts";

/** Sees to it that netlify.toml builds the site, and bakes it unless the plugin does the work. */
export function planBuild(plan: Plan, generator: Generator, toml: NetlifyToml | undefined): void {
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
    const header = /^\[build\].*\n/m;
    if (missing) {
      text = header.test(text)
        ? text.replace(header, (line) => line + missing)
        : appended(text, `[build]\n${missing}`);
    }
    return says(text, wanted, output) ? text : undefined;
  }

  const file = toml?.file ?? "netlify.toml";
  const lines = `[build]\n  command = ${JSON.stringify(wanted)}\n  publish = ${JSON.stringify(output)}`;
  if (missing || command !== wanted) plan.edit(file, change, withLines(`In ${file}, set:`, lines));
  if (missing) {
    plan.steps.push(
      "Check [build] in netlify.toml: it takes the place of the build settings on Netlify's site.",
    );
  }
  for (const [name, context] of Object.entries(toml?.context ?? {})) {
    if (needsBaking && context.command && !BAKES.test(context.command)) {
      plan.steps.push(
        withLines(`In ${file}, end the command of [context.${name}] with:`, `&& ${bake}`),
      );
    }
  }
}

/** The edit is made on the text, to keep its comments, so it is read back to be sure of it. */
function says(text: string, command: string, publish: string): boolean {
  try {
    const { build } = parseNetlifyToml("", text);
    return build.command === command && build.publish === publish && !/[#\n]/.test(command);
  } catch {
    return false;
  }
}
