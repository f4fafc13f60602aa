import type { Config } from "@netlify/functions";
import { moderate } from "../../src/web/moderator/mailed-link.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(moderate);

export const config: Config = { path: ["/postbag/moderate", "/postbag/sign-out"] };
