import * as v from "valibot";
import { Problem } from "../../src/base/problem.ts";
import { autoPublishAndNotify } from "../../src/moderation/intake/auto-publish.ts";
import { receive } from "../../src/moderation/intake/receive.ts";
import { requireSettings, type Handler } from "../../src/web/handler.ts";
import { NetlifySubmission } from "./forms.ts";

const Event = v.object({ payload: NetlifySubmission });

/** Handles a form that Netlify has accepted. Only Netlify can call this, so no text is refused for its size. */
export const submissionEvent: Handler = async (request, visit) => {
  const event = v.safeParse(Event, await request.json().catch(() => undefined));
  if (!event.success) {
    throw new Problem("This is not a Netlify Forms event: it has no payload.data.", 400);
  }
  const { payload } = event.output;
  if (payload.form !== visit.settings.form) return new Response("Not the comment form.");
  await autoPublishAndNotify(visit, await receive(visit, payload));
  // The settings are checked last, so that a bad setting does not lose the comment.
  requireSettings(visit);
  return new Response("Received.");
};
