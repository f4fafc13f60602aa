import type { Config } from "@netlify/functions";
import { desk } from "../../src/web/routes.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(desk);

export const config: Config = { path: ["/postbag/desk", "/postbag/desk/*", "/postbag/modlog"] };
