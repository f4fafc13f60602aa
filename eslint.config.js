import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  globalIgnores(["dist", "**/_site", "**/.postbag", ".netlify"]),
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["**/*.ts", "**/*.mts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/consistent-type-assertions": ["error", { assertionStyle: "never" }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
    },
  },
  {
    // Only a host's own folders know its name. A build cannot be handed its host.
    files: ["src/**/*.ts"],
    ignores: [
      "src/setup/{netlify,cloudflare,github-pages,vercel,worker}/**",
      "src/setup/known-hosts.ts",
      "src/hosts/worker/**",
      "src/render/form.ts",
      "src/build/host-rules.ts",
    ],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: [
            "Identifier[name=/netlify|cloudflare|wrangler|vercel/i]",
            ":not(ImportDeclaration) > Literal[raw=/netlify|cloudflare|wrangler|vercel/i]",
            "TemplateElement[value.raw=/netlify|cloudflare|wrangler|vercel/i]",
          ].join(),
          message: "Only a host's own folder knows its name. See src/setup/host-interface.ts.",
        },
      ],
    },
  },
);
