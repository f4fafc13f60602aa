import { findSubmission } from "../../store/submissions.ts";
import { clockOf } from "../clock.ts";
import type { Handler } from "../handler.ts";
import { queryOf } from "../request.ts";
import { decidedPage } from "./decided-page.ts";
import { moderationForm } from "./moderation-form.ts";
import { signedIn } from "./session.ts";

/** Where the mail's link leads. It changes nothing, because mail scanners open links. */
export const openLink: Handler = async (request, visit) => {
  const id = queryOf(request).get("id") ?? "";
  // The clock is fetched meanwhile, for the page that follows.
  const [submission] = await Promise.all([findSubmission(visit.store, id), clockOf(visit)]);
  const moderator = signedIn(request, visit);
  const session = moderator && { moderator, headers: {} };
  return submission.status === "waiting"
    ? moderationForm(visit, { id, submission, session })
    : decidedPage(visit, { submission, earlier: true }, session);
};
