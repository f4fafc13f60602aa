import { reject } from "../../moderation/reject.ts";
import type { Handler } from "../handler.ts";
import { decisionAt } from "./take-decision.ts";

export const rejectForm: Handler = decisionAt(
  "/postbag/reject",
  async (visit, actor, { id }, form) => ({
    outcomes: [await reject(visit, actor, { id, block: form.has("block") })],
  }),
);
