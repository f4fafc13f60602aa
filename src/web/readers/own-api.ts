import { mapConcurrent } from "../../base/concurrency.ts";
import { logError, Problem, problemOf } from "../../base/problem.ts";
import { isTakenDown } from "../../comments/life-cycle.ts";
import { deleteOwn } from "../../moderation/readers/delete-own.ts";
import { editOwn } from "../../moderation/readers/edit-own.ts";
import { ownStatusOf, textToEdit } from "../../moderation/readers/own-status.ts";
import { findByTicket, proofFromSecret, type Proof } from "../../moderation/readers/tickets.ts";
import { enforceVisitorLimit, type VisitorAction } from "../../moderation/visitor-limits.ts";
import { liveThread } from "../../publishing/live-thread.ts";
import { readLook } from "../../publishing/read-build.ts";
import { colourCode } from "../../render/colour-code.ts";
import { inertHtml } from "../../render/inert.ts";
import { Refusal } from "../../render/refusal.ts";
import type { Handler, Visit } from "../handler.ts";
import { json, readForm } from "../http.ts";
import { threadHtml } from "./read-api.ts";

const MAX_TICKETS = 20;
/** The translated labels that the browser's script needs. */
const LABELS = [
  "edit",
  "delete",
  "save",
  "cancel",
  "comment",
  "awaiting",
  "editAwaiting",
  "deleteTitle",
  "notChanged",
  "published",
  "saved",
  "deletedTitle",
  "anonymous",
] as const;

/** Chooses the rate limit. Deleting a real comment has a separate one, which made-up tickets cannot use up. */
async function limitFor({ store }: Visit, action: string, proof: Proof): Promise<VisitorAction> {
  if (action === "open") return action;
  const { comment } = action === "delete" ? await findByTicket(store, proof) : {};
  return comment && !isTakenDown(comment) ? "delete" : "change";
}

/**
 * The API by which a reader's browser opens, edits or deletes the reader's own comment, and learns the status
 * of their comments. The browser keeps one secret, and a random "ticket" for each comment: the two together
 * prove authorship. `action` is optional, and applies to the first ticket.
 */
export const changeOwn: Handler = async (request, visit) => {
  const sentAt = Date.now();
  const form = await readForm(request);
  const secret = form.get("secret") ?? "";
  const action = form.get("action");
  const tickets = form.getAll("ticket").slice(0, MAX_TICKETS);
  const proofs = tickets.map((ticket) => proofFromSecret(secret, ticket));
  const [proof] = proofs;
  if (secret.length < 32 || !proof)
    throw new Problem("The request needs a secret and a ticket.", 400);
  const look = await readLook(visit, form.get("lang") ?? undefined);

  try {
    if (action) await enforceVisitorLimit(visit, await limitFor(visit, action, proof));
    if (action === "open") return json({ markdown: await textToEdit(visit, proof) });
    if (action === "edit")
      await editOwn(visit, proof, { typed: form.get("comment") ?? "", sentAt });
    if (action === "delete") await deleteOwn(visit, proof);
  } catch (error) {
    const problem = problemOf(error);
    if (problem.status >= 500) logError("could not change a reader's comment", problem);
    // Only a refusal is explained to the reader. Other errors may name the owner's repository or settings.
    const message = problem instanceof Refusal ? problem.messageIn(look) : look.labels.notChanged;
    return json({ error: message }, { status: problem.status });
  }

  const comments = await mapConcurrent(proofs, async (one) => {
    const { html, ...details } = await ownStatusOf(visit, one);
    const shown = html && look.highlight ? await colourCode(html) : html;
    return { ...details, html: shown && inertHtml(shown).text };
  });
  // The thread is sent too if the page may be out of date: a comment was deleted, or has been published.
  const isStale =
    action === "delete" || (!action && comments.some(({ status }) => status === "published"));
  const live = isStale ? await liveThread(visit, form.get("path") ?? "") : undefined;
  return json({
    comments,
    // With rules that approve automatically, a comment that is waiting now may be published in a moment.
    hasRules: (visit.settings.trustAfter ?? visit.settings.publishWithinDays) !== undefined,
    labels: Object.fromEntries(LABELS.map((label) => [label, look.labels[label]])),
    thread: live && (await threadHtml(visit, live)),
  });
};
