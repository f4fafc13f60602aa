import { existsSync } from "node:fs";
import { textOfFiles } from "../../base/files.ts";
import { planFindingPosts } from "../plan-options.ts";
import { withLines, type Plan } from "../plan.ts";
import { ELEVENTY_CONFIGS } from "./known-generators.ts";

const IMPORT = 'import postbag from "postbag/eleventy";\n';
const NEW_CONFIG = `${IMPORT}
export default function (eleventyConfig) {
  eleventyConfig.addPlugin(postbag);
}
`;

/** Matches `export default function (config) {`, or its CommonJS, async or arrow form, up to the line's end. */
const OPENING =
  /^(export default|module\.exports\s*=)\s*(?:async\s*)?(?:function\s*\w*\s*\(\s*(\w+)\s*\)|\(?\s*(\w+)\s*\)?\s*=>)\s*\{[ \t]*\n/gm;

export function planEleventy(plan: Plan): void {
  // A site that has the plugin already may well have the shortcode too.
  if (textOfFiles(".", ELEVENTY_CONFIGS).includes("postbag/eleventy")) return;
  const file = ELEVENTY_CONFIGS.find((name) => existsSync(name));
  if (file) plan.edit(file, withPlugin, withLines(`Add the plugin to ${file}:`, NEW_CONFIG));
  else plan.create("eleventy.config.mjs", NEW_CONFIG);
  planFindingPosts(plan);
}

/** Adds Postbag's plugin to an Eleventy configuration's source. Returns undefined if that is not safe. */
function withPlugin(source: string): string | undefined {
  const [opening, secondOpening] = source.matchAll(OPENING);
  // The import must not clash with another `postbag`, nor push a shebang off the first line.
  if (!opening || secondOpening || /\bpostbag\b|^#!/.test(source)) return undefined;
  const [line, exportStyle, functionParameter, arrowParameter = ""] = opening;
  const bodyStart = opening.index + line.length;
  const [head, body] = [source.slice(0, bodyStart), source.slice(bodyStart)];
  const indent = /^[ \t]+/m.exec(body)?.[0] ?? "  ";
  const isModule = exportStyle === "export default";
  const plugin = isModule ? "postbag" : 'require("postbag/eleventy").default';
  const newHead = isModule ? head.replace(/^\uFEFF?/, (bom) => bom + IMPORT) : head;
  return `${newHead}${indent}${functionParameter ?? arrowParameter}.addPlugin(${plugin});\n${body}`;
}
