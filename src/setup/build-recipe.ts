import { Problem } from "../base/problem.ts";
import type { Recipe } from "../hosts/node/builder.ts";
import { bakeCommand, commandFor, detectGenerator } from "./generators/known-generators.ts";
import { HOSTS } from "./known-hosts.ts";

/** From the flags, else from the host's configuration, else what is usual for the generator. */
export function guessRecipe(folder: string, flags: Partial<Recipe> = {}): Partial<Recipe> {
  const generator = detectGenerator(folder);
  const hosts = recipeOfHost(folder);
  const output = flags.output ?? hosts.output?.replace(/^\/+(?=.)/, "") ?? generator?.output;
  const usual = generator && output && commandFor({ ...generator, output });
  const mayNeedBaking = flags.build && output && generator?.name !== "Eleventy";
  return {
    build: flags.build ?? hosts.build ?? usual,
    output,
    bake: mayNeedBaking ? bakeCommand(output) : undefined,
    environment: { JEKYLL_ENV: "production", ...hosts.environment },
  };
}

/** A starter may have left a configuration for the default host, so any other goes before that. */
function recipeOfHost(folder: string): Partial<Recipe> {
  for (const host of HOSTS.toReversed()) {
    const recipe = host.recipeIn?.(folder);
    if (recipe) return recipe;
  }
  return {};
}

export function recipeFor(folder: string, flags: Partial<Recipe>): Recipe {
  const { build, output, ...rest } = guessRecipe(folder, flags);
  if (build && output) return { build, output, ...rest };
  throw new Problem(
    `Postbag cannot tell how ${folder} is built. Run it in the site's folder, or give ` +
      `--build <command> and --output <folder>.`,
  );
}

export const NO_SITE =
  "No site of a kind that Postbag knows was found here. Go to the site's folder, or give " +
  "--build <command> and --output <folder>.";
