/** From the top down. A folder imports only from those below it. */
const LAYERS = [
  "src/cli",
  "src/setup",
  "netlify/functions",
  "netlify/lib",
  "src/hosts",
  "src/archives",
  "src/build",
  "src/services",
  "src/web",
  "src/checks",
  "src/backup",
  "src/networks",
  "src/reconciling",
  "src/moderation",
  "src/notices",
  "src/publishing",
  "src/render",
  "src/store",
  "src/ports",
  "src/settings",
  "src/comments",
  "src/base",
];

const within = (folders) => folders.map((folder) => `^${folder}/`);

const rules = [
  { name: "no-circles", from: {}, to: { circular: true } },
  ...LAYERS.map((layer, index) => ({
    name: `${layer}-imports-only-from-below`,
    from: { path: within([layer]) },
    to: { path: "^(src|netlify)/", pathNot: within(LAYERS.slice(index)) },
  })),
  {
    name: "every-folder-is-a-layer",
    from: { pathNot: within([...LAYERS, "src/browser"]) },
    to: {},
  },
  {
    name: "the-script-stands-alone",
    from: { path: "^src/browser/" },
    to: { pathNot: "^src/browser/" },
  },
  {
    name: "no-input-or-output",
    from: { path: within(["src/comments", "src/render"]) },
    to: { path: "^(fs|child_process|net|http)\\b|^src/base/(files|terminal)" },
  },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  // Imports of types count too.
  options: { tsPreCompilationDeps: true, doNotFollow: { path: "node_modules" } },
};
