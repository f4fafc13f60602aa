import type { Config } from "@netlify/functions";
import { onNetlify } from "../lib/services/netlify.ts";
import { approveForm } from "../lib/web/approve.ts";

export default onNetlify(approveForm);

export const config: Config = { path: "/postbag/approve" };
