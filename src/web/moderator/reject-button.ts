import { reject } from "../../moderation/reject.ts";
import type { Handler } from "../handler.ts";
import { takeDecision } from "./take-decision.ts";

export const rejectButton: Handler = takeDecision(async (visit, actor, { id }, form) => ({
  outcomes: [await reject(visit, actor, { id, block: form.has("block"), spam: form.has("spam") })],
}));
