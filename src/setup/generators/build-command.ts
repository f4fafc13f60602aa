import type { SiteGenerator } from "./known-generators.ts";

export const BAKES = /postbag bake/;

/** --no-install, so that a missing Postbag is an error and never a stranger's package. */
export function bakeCommand(output: string, from?: string): string {
  const quoted = (path: string): string => (/^[\w./-]+$/.test(path) ? path : JSON.stringify(path));
  return `npx --no-install postbag bake ${quoted(output)}${from ? ` --from ${quoted(from)}` : ""}`;
}

/** The whole build, with Postbag's step if the generator needs one. */
export function commandFor({ name, build, output, pages }: SiteGenerator): string {
  if (build && (name === "Eleventy" || BAKES.test(build))) return build;
  return build ? `${build} && ${bakeCommand(output)}` : bakeCommand(output, pages);
}
