import { existsSync } from "node:fs";
import { join } from "node:path";
import { Checkout } from "../archives/checkout.ts";
import { POST_LIST } from "../comments/posts.ts";
import type { Environment } from "../settings/reader.ts";
import { guessRecipe } from "../setup/build-recipe.ts";

export interface PostsOption {
  posts?: string;
}

/** Opens the site in the current folder, with the post list that --posts names or that the last build wrote. */
export function openCheckout({ posts }: PostsOption, env: Environment = process.env): Checkout {
  return new Checkout(posts ?? builtPostList(), env);
}

function builtPostList(): string | undefined {
  return [guessRecipe(".").output ?? "_site", "_site", "public", "dist", "."]
    .map((output) => join(output, POST_LIST))
    .find((file) => existsSync(file));
}
