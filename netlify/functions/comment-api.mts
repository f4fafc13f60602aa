import type { Config } from "@netlify/functions";
import { router } from "../../src/web/handler.ts";
import { readRoutes } from "../../src/web/routes.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(router(readRoutes()));

export const config: Config = { path: ["/postbag/api/comments", "/postbag/api/thread"] };
