import { Problem } from "../base/problem.ts";
import type { Recipe } from "../hosts/node/builder.ts";
import { bakeCommand, commandFor, detectGenerator } from "./generators/known-generators.ts";
import { HOSTS } from "./known-hosts.ts";

/** Guesses how a site is built, from the flags, the host's configuration or the generator, in that order. */
export function guessRecipe(folder: string, flags: Partial<Recipe> = {}): Partial<Recipe> {
  const generator = detectGenerator(folder);
  const fromHost = recipeOfHost(folder);
  const output = flags.output ?? fromHost.output?.replace(/^\/+(?=.)/, "") ?? generator?.output;
  const defaultBuild = generator && output && commandFor({ ...generator, output });
  // A `--build` command may lack `postbag bake`, which puts comments into the pages. Eleventy has the plugin instead.
  const mayNeedBaking = flags.build && output && generator?.name !== "Eleventy";
  return {
    build: flags.build ?? fromHost.build ?? defaultBuild,
    output,
    bake: mayNeedBaking ? bakeCommand(output) : undefined,
    environment: { JEKYLL_ENV: "production", ...fromHost.environment },
  };
}

/** Reads a host's build settings. The default host is tried last: a starter template may have left its file. */
function recipeOfHost(folder: string): Partial<Recipe> {
  for (const host of HOSTS.toReversed()) {
    const recipe = host.recipeIn?.(folder);
    if (recipe) return recipe;
  }
  return {};
}

/** Like `guessRecipe`, but throws if the build command or the output folder is unknown. */
export function requireRecipe(folder: string, flags: Partial<Recipe>): Recipe {
  const { build, output, ...rest } = guessRecipe(folder, flags);
  if (build && output) return { build, output, ...rest };
  const cause = `Postbag cannot tell how ${folder} is built.`;
  throw new Problem(`${cause} Run it in the site's folder, or give ${RECIPE_FLAGS}.`);
}

const RECIPE_FLAGS = "--build <command> and --output <folder>";
export const NO_SITE = `No site of a kind that Postbag knows was found here. Go to the site's folder, or give ${RECIPE_FLAGS}.`;
