import type { Config } from "@netlify/functions";
import { onNetlify } from "../lib/services/netlify.ts";
import { moderate } from "../lib/web/moderate.ts";

export default onNetlify(moderate);

export const config: Config = { path: ["/postbag/moderate", "/postbag/sign-out"] };
