import type { Config } from "@netlify/functions";
import { preview } from "../../src/web/readers/preview.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(preview);

export const config: Config = { path: "/postbag/api/preview" };
