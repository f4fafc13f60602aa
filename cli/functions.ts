import type { Config } from "@netlify/functions";
import { config as approve } from "../netlify/functions/comment-approve.mts";
import { config as moderateConfig } from "../netlify/functions/comment-moderate.mts";
import { config as reject } from "../netlify/functions/comment-reject.mts";
import { config as upkeep } from "../netlify/functions/comment-upkeep.mts";
import { approveForm } from "../netlify/lib/web/approve.ts";
import type { Handler } from "../netlify/lib/web/handler.ts";
import { moderate } from "../netlify/lib/web/moderate.ts";
import { rejectForm } from "../netlify/lib/web/reject.ts";
import { submissionEvent } from "../netlify/lib/web/submission-event.ts";
import { scheduledRun } from "../netlify/lib/web/upkeep.ts";

/** Every function, with the routes that its own file declares. */
export const FUNCTIONS: { name: string; handler: Handler; config?: Config }[] = [
  { name: "submission-created", handler: submissionEvent },
  { name: "comment-moderate", handler: moderate, config: moderateConfig },
  { name: "comment-approve", handler: approveForm, config: approve },
  { name: "comment-reject", handler: rejectForm, config: reject },
  { name: "comment-upkeep", handler: scheduledRun, config: upkeep },
];
