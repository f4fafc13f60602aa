import type { Config } from "@netlify/functions";
import { config as apiConfig } from "../netlify/functions/comment-api.mts";
import { config as approveConfig } from "../netlify/functions/comment-approve.mts";
import { config as deskConfig } from "../netlify/functions/comment-desk.mts";
import { config as moderateConfig } from "../netlify/functions/comment-moderate.mts";
import { config as notifyConfig } from "../netlify/functions/comment-notify.mts";
import { config as previewConfig } from "../netlify/functions/comment-preview.mts";
import { config as rejectConfig } from "../netlify/functions/comment-reject.mts";
import { config as upkeepConfig } from "../netlify/functions/comment-upkeep.mts";
import { approveForm } from "../netlify/lib/web/approve.ts";
import { desk } from "../netlify/lib/web/desk/desk.ts";
import type { Handler } from "../netlify/lib/web/handler.ts";
import { moderate } from "../netlify/lib/web/moderate.ts";
import { api } from "../netlify/lib/web/readers/api.ts";
import { preview } from "../netlify/lib/web/readers/preview.ts";
import { subscriptions } from "../netlify/lib/web/readers/subscription.ts";
import { rejectForm } from "../netlify/lib/web/reject.ts";
import { submissionEvent } from "../netlify/lib/web/submission-event.ts";
import { scheduledRun } from "../netlify/lib/web/upkeep.ts";

/** Every function, with the routes that its own file declares. */
export const FUNCTIONS: { name: string; handler: Handler; config?: Config }[] = [
  { name: "submission-created", handler: submissionEvent },
  { name: "comment-moderate", handler: moderate, config: moderateConfig },
  { name: "comment-approve", handler: approveForm, config: approveConfig },
  { name: "comment-reject", handler: rejectForm, config: rejectConfig },
  { name: "comment-desk", handler: desk, config: deskConfig },
  { name: "comment-api", handler: api, config: apiConfig },
  { name: "comment-preview", handler: preview, config: previewConfig },
  { name: "comment-notify", handler: subscriptions, config: notifyConfig },
  { name: "comment-upkeep", handler: scheduledRun, config: upkeepConfig },
];

/** The handler that Netlify would run for this path. */
export function handlerAt(path: string): Handler | undefined {
  const matches = (route: string | undefined): boolean =>
    route?.endsWith("*") ? path.startsWith(route.slice(0, -1)) : route === path;
  return FUNCTIONS.find(({ config }) => [config?.path].flat().some(matches))?.handler;
}
