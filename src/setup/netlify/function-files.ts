import { existsSync, readdirSync, statSync } from "node:fs";
import { join, parse } from "node:path";
import { readOptional } from "../../base/user-files.ts";
import { type Plan, withLines } from "../plan.ts";
import { FUNCTIONS } from "./functions.ts";

const OWN_HANDLER = `import postbag from "postbag/functions/submission-created";

export default async (request, context) => {
  await postbag(request.clone(), context); // It ignores other forms.
  // Your own code goes on here.
};`;

export function planFunctions(plan: Plan, folder: string): void {
  const present = existsSync(folder) ? readdirSync(folder) : [];
  for (const { name, config } of FUNCTIONS) {
    const text = thinFile(name, config);
    const own = present.find((file) => parse(file).name === name);
    if (!own) {
      plan.create(join(folder, `${name}.mts`), text);
      continue;
    }
    const file = join(folder, own);
    const source = statSync(file).isFile() ? readOptional(file, String) : "";
    if (source?.includes(`postbag/functions/${name}`)) continue;
    plan.steps.push(
      name === "submission-created"
        ? withLines(`${file} is your own, so call Postbag from it:`, OWN_HANDLER)
        : withLines(`${file} is your own. Put this in a function with another name:`, text),
    );
  }
}

/** Netlify reads `config` from the file's text, so it is written out and not imported. */
function thinFile(name: string, config: object | undefined): string {
  const entries = Object.entries(config ?? {}).map(
    ([key, value]) => `${key}: ${JSON.stringify(value).replaceAll(",", ", ")}`,
  );
  const routes = config ? `\nexport const config = { ${entries.join(", ")} };\n` : "";
  return `import handler from "postbag/functions/${name}";\n\nexport default handler;\n${routes}`;
}
