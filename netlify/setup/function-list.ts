import type { Config } from "@netlify/functions";
import type { Handler } from "../../src/web/handler.ts";
import { approveForm } from "../../src/web/moderator/approve-button.ts";
import { moderate } from "../../src/web/moderator/mailed-link.ts";
import { rejectForm } from "../../src/web/moderator/reject-button.ts";
import { preview } from "../../src/web/readers/preview.ts";
import { api } from "../../src/web/readers/read-api.ts";
import { subscriptions } from "../../src/web/readers/subscription-pages.ts";
import { desk } from "../../src/web/routes.ts";
import { config as apiConfig } from "../functions/comment-api.mts";
import { config as approveConfig } from "../functions/comment-approve.mts";
import { config as deskConfig } from "../functions/comment-desk.mts";
import { config as moderateConfig } from "../functions/comment-moderate.mts";
import { config as notifyConfig } from "../functions/comment-notify.mts";
import { config as previewConfig } from "../functions/comment-preview.mts";
import { config as rejectConfig } from "../functions/comment-reject.mts";
import { config as upkeepConfig } from "../functions/comment-upkeep.mts";
import { scheduledRun } from "../lib/scheduled-run.ts";
import { submissionEvent } from "../lib/submission-event.ts";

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
