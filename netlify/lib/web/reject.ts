import { reject } from "../moderation/reject.ts";
import { decisionAt } from "./decide.ts";
import type { Handler } from "./handler.ts";

export const rejectForm: Handler = decisionAt("/postbag/reject", (visit, id) => reject(visit, id));
