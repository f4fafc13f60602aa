import type { Config } from "@netlify/functions";
import { onNetlify } from "../lib/services/netlify.ts";
import { rejectForm } from "../lib/web/reject.ts";

export default onNetlify(rejectForm);

export const config: Config = { path: "/postbag/reject" };
