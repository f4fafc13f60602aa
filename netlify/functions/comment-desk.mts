import type { Config } from "@netlify/functions";
import { onNetlify } from "../lib/services/netlify.ts";
import { desk } from "../lib/web/desk/desk.ts";

export default onNetlify(desk);

export const config: Config = { path: ["/postbag/desk", "/postbag/desk/*", "/postbag/modlog"] };
