import type { Config } from "@netlify/functions";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join, parse } from "node:path";
import { config as apiConfig } from "../../../netlify/functions/comment-api.mts";
import { config as approveConfig } from "../../../netlify/functions/comment-approve.mts";
import { config as deskConfig } from "../../../netlify/functions/comment-desk.mts";
import { config as moderateConfig } from "../../../netlify/functions/comment-moderate.mts";
import { config as notifyConfig } from "../../../netlify/functions/comment-notify.mts";
import { config as previewConfig } from "../../../netlify/functions/comment-preview.mts";
import { config as rejectConfig } from "../../../netlify/functions/comment-reject.mts";
import { config as upkeepConfig } from "../../../netlify/functions/comment-upkeep.mts";
import { readOptional } from "../../base/files.ts";
import { withLines, type Plan } from "../plan.ts";

/** Every function, with the routes that its own file declares. */
export const FUNCTIONS: { name: string; config?: Config }[] = [
  { name: "submission-created" },
  { name: "comment-moderate", config: moderateConfig },
  { name: "comment-approve", config: approveConfig },
  { name: "comment-reject", config: rejectConfig },
  { name: "comment-desk", config: deskConfig },
  { name: "comment-api", config: apiConfig },
  { name: "comment-preview", config: previewConfig },
  { name: "comment-notify", config: notifyConfig },
  { name: "comment-upkeep", config: upkeepConfig },
];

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
    plan.ownerTasks.push(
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
