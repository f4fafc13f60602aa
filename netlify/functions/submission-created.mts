import { onNetlify } from "../lib/adapter.ts";
import { submissionEvent } from "../lib/submission-event.ts";

export default onNetlify(submissionEvent);
