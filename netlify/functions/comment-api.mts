import type { Config } from "@netlify/functions";
import { onNetlify } from "../lib/services/netlify.ts";
import { api } from "../lib/web/readers/api.ts";

export default onNetlify(api);

export const config: Config = { path: ["/postbag/api/comments", "/postbag/api/thread"] };
