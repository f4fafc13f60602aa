import { build } from "esbuild";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { minify } from "terser";

const { dependencies, browserslist } = JSON.parse(readFileSync("package.json", "utf8"));
const common = { bundle: true, format: "esm", metafile: true, logLevel: "warning" };
// What is imported and is only a development dependency goes into the bundle. That keeps the
// telemetry libraries of @netlify/blobs, which it never loads here, out of a site's install.
const node = { ...common, platform: "node", target: "node20", external: Object.keys(dependencies) };

// Each part is whole by itself. A chunk that they shared would cost every page view a request.
const SCRIPTS = ["postbag", "caches", "own", "placeholder", "preview", "thread"];
const browser = {
  ...common,
  outdir: "dist/browser",
  target: ["es2021", ...browserslist.map((line) => line.replace(" >= ", ""))],
};

const results = await Promise.all([
  build({
    ...node,
    entryPoints: ["src/cli/postbag.ts", "src/cli/add-to.ts"],
    outdir: "dist/cli",
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
  }),
  build({ ...node, entryPoints: ["netlify/functions/*.mts"], outdir: "dist/functions" }),
  build({
    ...node,
    entryPoints: ["src/hosts/worker/worker.ts"],
    outfile: "dist/cloudflare.js",
    external: [...node.external, "cloudflare:*"],
  }),
  // Loading its dependencies one by one would add a tenth of a second to each build of a site.
  // The highlighter stays apart, so that a build with no code does not load it.
  build({
    ...node,
    entryPoints: ["src/build/eleventy.ts"],
    outdir: "dist",
    external: ["sugar-high"],
  }),
  build({ ...browser, entryPoints: SCRIPTS.map((name) => `src/browser/${name}.ts`) }),
  build({ ...browser, entryPoints: ["src/browser/postbag.css"], minify: true }),
]);

// What Terser makes of a script compresses a little better than esbuild's own minifying.
for (const name of SCRIPTS) {
  const file = `dist/browser/${name}.js`;
  const options = { module: true, ecma: 2020, compress: { passes: 2, hoist_funs: true } };
  writeFileSync(file, (await minify(readFileSync(file, "utf8"), options)).code);
}

// Chunks are named by their content, so those of earlier builds would pile up and be packed.
const outputs = new Set(results.flatMap(({ metafile }) => Object.keys(metafile.outputs)));
for (const name of readdirSync("dist/cli/chunks")) {
  const file = `dist/cli/chunks/${name}`;
  if (!outputs.has(file)) rmSync(file);
}

const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const bundled = new Set(
  inputs.flatMap((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []),
);
writeFileSync("dist/LICENSES.txt", [...bundled].sort().map(licenceOf).join("\n\n"));

function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
  if (!file) throw new Error(`${name} would be bundled, and has no licence file to ship with it.`);
  return `== ${name} ${version} (${license}) ==\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
}
