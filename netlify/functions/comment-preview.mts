import type { Config } from "@netlify/functions";
import { onNetlify } from "../lib/services/netlify.ts";
import { preview } from "../lib/web/readers/preview.ts";

export default onNetlify(preview);

export const config: Config = { path: "/postbag/api/preview" };
