import type { Config } from "@netlify/functions";
import { approveForm } from "../../src/web/moderator/approve-button.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(approveForm);

export const config: Config = { path: "/postbag/approve" };
