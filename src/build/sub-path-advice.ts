import { join } from "node:path";
import { readIfThere } from "../base/files.ts";

/* A build cannot be handed its host, so this file alone in the folder knows one by name. */

export function subPathAdvice(base: string): string {
  return (
    `The site is under ${base}/, but Netlify runs Postbag's functions at /postbag/. Publish the ` +
    `generator's output folder itself, not a folder around it, and add this to netlify.toml:\n\n` +
    `[[redirects]]\n  from = "${base}/*"\n  to = "/:splat"\n  status = 200`
  );
}

/** For a build that runs on Netlify, unless the site has the rule already. */
export function subPathWarnings(base: string, folders: string[]): string[] {
  if (!base || process.env.NETLIFY !== "true") return [];
  const files = folders.flatMap((folder) =>
    ["netlify.toml", "_redirects"].map((name) => join(folder, name)),
  );
  return files.some((file) => readIfThere(file)?.includes(`${base}/*`))
    ? []
    : [subPathAdvice(base)];
}
