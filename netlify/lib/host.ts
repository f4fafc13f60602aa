import type { Host } from "../../src/ports/host.ts";
import { cacheHeaders } from "./cdn.ts";
import { checkForm } from "./form-check.ts";

export const NETLIFY: Host = {
  skipTag: "[skip netlify]",
  settingsAdvice:
    "Settings are environment variables. On Netlify, set them under Project configuration → " +
    "Environment variables (not in netlify.toml), then deploy again.",
  keyAdvice:
    "GitHub may refuse it, and Netlify's secret scanner may fail every build until it is gone. " +
    "Take it out before approving, or list the thread file and its page in SECRETS_SCAN_OMIT_PATHS.",
  cacheHeaders,
  checks: { Form: checkForm },
};
