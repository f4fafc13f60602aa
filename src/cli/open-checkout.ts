import { existsSync } from "node:fs";
import { join } from "node:path";
import { Checkout } from "../archives/checkout.ts";
import { POST_LIST } from "../comments/posts.ts";
import type { Environment } from "../settings/reader.ts";
import { guessRecipe } from "../setup/build-recipe.ts";

export interface PostsOption {
  posts?: string;
}

export function openCheckout(
  { posts }: PostsOption,
  environment: Environment = process.env,
): Checkout {
  return new Checkout(posts ?? builtPostList(), environment);
}

function builtPostList(): string | undefined {
  return [guessRecipe(".").output ?? "_site", "_site", "public", "dist", "."]
    .map((output) => join(output, POST_LIST))
    .find((file) => existsSync(file));
}
