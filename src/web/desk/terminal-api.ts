import * as v from "valibot";
import { Problem } from "../../base/problem.ts";
import { isoDate } from "../../base/time.ts";
import { checkRunningSite, withRunningSite } from "../../checks/running-site.ts";
import { checkServices } from "../../checks/services.ts";
import { runTrial } from "../../checks/trial-comment.ts";
import { ACTIONS, decideAll } from "../../moderation/batch.ts";
import { isPostponed, statusOf } from "../../moderation/outcome.ts";
import { loadQueued, queueKeys } from "../../moderation/queue.ts";
import { authenticate } from "../../moderation/token-guesses.ts";
import { warningsOf } from "../../render/warnings.ts";
import type { Moderator } from "../../settings/value-formats.ts";
import { clockOf } from "../clock.ts";
import type { Handler, Visit } from "../handler.ts";
import { json, queryOf, readBody } from "../http.ts";

/* The JSON API by which the `postbag` command moderates and runs checks. It takes a bearer token, no cookie. */

export function requireBearer(request: Request, visit: Visit): Promise<Moderator> {
  const token = /^Bearer (.+)/i.exec(request.headers.get("authorization") ?? "")?.[1];
  if (!token) throw new Problem("Send the moderator's token as Authorization: Bearer.", 401);
  // The token is percent-encoded, as a header cannot hold every character. It is decoded as a query's value,
  // since `decodeURIComponent` can throw. + and & have a meaning in a query, so they are encoded first.
  const decoded = new URLSearchParams(`t=${token.replace(/[+&]/g, encodeURIComponent)}`).get("t");
  return authenticate(visit, decoded ?? "", "api");
}

/** Lists 50 waiting comments. For the following page, the client sends the response's `next` as `after`. */
export const listWaiting: Handler = async (request, visit) => {
  await requireBearer(request, visit);
  const after = queryOf(request).get("after") ?? "";
  const keys = (await queueKeys(visit.store, "waiting")).filter((key) => key > after);
  const page = keys.slice(0, 50);
  const comments = (await loadQueued(visit.store, page)).map((submission) => {
    const { id, sentAt, path, post, parent, name, email, url, markdown, revision } = submission;
    const where = { path, title: post?.title, parent };
    const who = { name, email, url, source: submission.source?.address };
    const warnings = warningsOf(submission, visit);
    return { id, date: isoDate(sentAt), ...where, ...who, comment: markdown, warnings, revision };
  });
  return json({ comments, next: keys.length > page.length ? page.at(-1) : undefined });
};

const optionalText = v.optional(v.string());
const DecisionRequest = v.object({
  id: v.string(),
  action: v.picklist(ACTIONS),
  revision: v.optional(v.number()),
  edits: v.optional(v.object({ name: optionalText, url: optionalText, markdown: optionalText })),
});
export type DecisionRequest = v.InferInput<typeof DecisionRequest>;
const Batch = v.object({ reason: optionalText, decisions: v.array(DecisionRequest) });

/** Applies a batch of decisions. `again` marks one that was postponed. `news` says when the site rebuilds. */
export const takeDecisions: Handler = async (request, visit) => {
  const { name, email } = await requireBearer(request, visit);
  const body = await readBody(request);
  const batch = v.safeParse(Batch, await body.json().catch(() => undefined));
  if (!batch.success) {
    const example = '{ "decisions": [{ "id": "…", "action": "approve" }] }';
    throw new Problem(`Send JSON such as ${example}.`, 400);
  }
  const { reason, decisions } = batch.output;
  const actor = { kind: "moderator", name, email, reason } as const;
  const { outcomes, rebuild } = await decideAll({ ...visit, actor }, decisions);
  const results = outcomes.map((outcome) => {
    const again = isPostponed(outcome) || undefined;
    if ("problem" in outcome) return { id: outcome.id, error: outcome.problem.message, again };
    const { id, submission, wasAlreadyDone: earlier, warning } = outcome;
    return { id, status: submission.status, earlier, warning };
  });
  const news = rebuild && (await clockOf(visit)).describeRebuild(rebuild);
  return json({ results, news }, { status: statusOf(outcomes) });
};

export const takeChecks: Handler = async (request, visit) => {
  await requireBearer(request, visit);
  const options = { tryWrite: true, sendTest: queryOf(request).has("send-test") };
  const findings = await checkServices(visit, options);
  return json({ findings: await withRunningSite(visit, findings, options) });
};

export const listFaults: Handler = async (request, visit) => {
  await requireBearer(request, visit);
  return json({ findings: await checkRunningSite(visit) });
};

export const takeTrial: Handler = async (request, visit) => {
  await requireBearer(request, visit);
  return json({ findings: await runTrial(visit) });
};
