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

/** Every Netlify function of Postbag's, with the routes or schedule that its source file declares. */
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

const EXAMPLE_HANDLER = `import postbag from "postbag/functions/submission-created";

export default async (request, context) => {
  await postbag(request.clone(), context); // It ignores other forms.
  // Your own code goes on here.
};`;

/** Plans a file in the site for each function. If the owner has a file of that name, leaves them a task. */
export function planFunctions(plan: Plan, folder: string): void {
  const present = existsSync(folder) ? readdirSync(folder) : [];
  for (const { name, config } of FUNCTIONS) {
    const text = wrapperSource(name, config);
    const existing = present.find((file) => parse(file).name === name);
    if (!existing) {
      plan.create(join(folder, `${name}.mts`), text);
      continue;
    }
    const file = join(folder, existing);
    const source = statSync(file).isFile() ? readOptional(file, String) : "";
    if (source?.includes(`postbag/functions/${name}`)) continue;
    plan.ownerTasks.push(
      name === "submission-created"
        ? withLines(`${file} is your own, so call Postbag from it:`, EXAMPLE_HANDLER)
        : withLines(`${file} is your own. Put this in a function with another name:`, text),
    );
  }
}

/** A file that re-exports Postbag's handler. `config` is written out, since Netlify reads it from the text. */
function wrapperSource(name: string, config: object | undefined): string {
  const entries = Object.entries(config ?? {}).map(
    ([key, value]) => `${key}: ${JSON.stringify(value).replaceAll(",", ", ")}`,
  );
  const routes = config ? `\nexport const config = { ${entries.join(", ")} };\n` : "";
  return `import handler from "postbag/functions/${name}";\n\nexport default handler;\n${routes}`;
}
