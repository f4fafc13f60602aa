import type { Config } from "@netlify/functions";
import { router } from "../../src/web/handler.ts";
import { deskRoutes } from "../../src/web/routes.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(router(deskRoutes()));

export const config: Config = { path: ["/postbag/desk", "/postbag/desk/*", "/postbag/modlog"] };
