import * as v from "valibot";
import { Problem } from "../../src/base/problem.ts";
import { publishOrNotify } from "../../src/moderation/intake/publish-or-notify.ts";
import { receive } from "../../src/moderation/intake/receive.ts";
import { requireSettings, type Handler } from "../../src/web/handler.ts";
import { NetlifySubmission } from "./forms.ts";

const Event = v.object({ payload: NetlifySubmission });

/** Only Netlify can call this. It has accepted the text already, so no size is refused here. */
export const submissionEvent: Handler = async (request, visit) => {
  const event = v.safeParse(Event, await request.json().catch(() => undefined));
  if (!event.success) {
    throw new Problem("This is not a Netlify Forms event: it has no payload.data.", 400);
  }
  const { payload } = event.output;
  if (payload.form !== visit.settings.form) return new Response("Not the comment form.");
  await publishOrNotify(visit, await receive(visit, payload));
  // Only now, so that a bad setting costs no comment.
  requireSettings(visit);
  return new Response("Received.");
};
