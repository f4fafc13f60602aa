import type { Config } from "@netlify/functions";
import { router } from "../../src/web/handler.ts";
import { approveRoutes } from "../../src/web/routes.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(router(approveRoutes()));

export const config: Config = { path: "/postbag/approve" };
