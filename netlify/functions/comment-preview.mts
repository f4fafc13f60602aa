import type { Config } from "@netlify/functions";
import { router } from "../../src/web/handler.ts";
import { previewRoutes } from "../../src/web/routes.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(router(previewRoutes()));

export const config: Config = { path: "/postbag/api/preview" };
