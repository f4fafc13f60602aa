import { onNetlify } from "../lib/services/netlify.ts";
import { submissionEvent } from "../lib/web/submission-event.ts";

export default onNetlify(submissionEvent);
