import type { Config } from "@netlify/functions";
import { config as apiConfig } from "../../../netlify/functions/comment-api.mts";
import { config as approveConfig } from "../../../netlify/functions/comment-approve.mts";
import { config as deskConfig } from "../../../netlify/functions/comment-desk.mts";
import { config as moderateConfig } from "../../../netlify/functions/comment-moderate.mts";
import { config as notifyConfig } from "../../../netlify/functions/comment-notify.mts";
import { config as previewConfig } from "../../../netlify/functions/comment-preview.mts";
import { config as rejectConfig } from "../../../netlify/functions/comment-reject.mts";
import { config as upkeepConfig } from "../../../netlify/functions/comment-upkeep.mts";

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
