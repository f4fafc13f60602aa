import { randomId } from "../../base/ids.ts";
import type { Fields } from "../../comments/form-fields.ts";
import { blocked } from "../../comments/life-cycle.ts";
import { renderMarkdown } from "../../comments/markdown/render-markdown.ts";
import type { Submission } from "../../comments/submission.ts";
import { putInOutbox } from "../../notices/deliver.ts";
import { itemsAboutSubmission } from "../../notices/outbox-items.ts";
import type { Services } from "../../ports/services.ts";
import { submissions } from "../../store/submissions.ts";
import { linkToComment } from "../origins.ts";
import { addToQueue } from "../queue.ts";
import { recordOnTicket, type TicketedForm } from "../readers/tickets.ts";
import { deduplicate } from "./fingerprints.ts";
import { reasonToBlock } from "./rules.ts";
import { withSpamVerdict } from "./spam.ts";

/** Moderators are told only if `isNew`. `submission` is missing if its writer deleted it before it arrived. */
export type Saved =
  { isNew: true; submission: Submission } | { isNew: false; submission?: Submission };

type Sender = Pick<Submission, "sentAt" | "ip" | "browser" | "referrer" | "reader" | "formId">;

/** Makes a waiting submission from a form's fields. It is a draft until `saveSubmission` stores it. */
export function draftOf(fields: Fields, sender: Sender): Submission {
  const html = renderMarkdown(fields.markdown);
  return { ...fields, ...sender, id: randomId(), status: "waiting", html, claims: [] };
}

/**
 * Stores what a reader sent, unless it is a duplicate. Its key in the moderation queue, its notices to the
 * moderators and its ticket (the name by which its writer can edit or delete it) are written first, so that no
 * crash can leave a stored submission without them.
 */
export async function saveSubmission(
  services: Services,
  draft: Submission,
  ticketed?: TicketedForm,
): Promise<Saved> {
  const { store, settings } = services;
  // `identity` is the id and time that all copies of this form share. It replaces those of the draft.
  const [{ identity, duplicate }, blockReason] = await Promise.all([
    deduplicate(store, draft),
    reasonToBlock(services, draft),
  ]);
  // A host can deliver a form late, after its writer's request to delete it.
  const isDeletedByWriter = ticketed && !(await recordOnTicket(store, identity.id, ticketed));
  if (isDeletedByWriter) return { isNew: false };
  if (duplicate) return { isNew: false, submission: duplicate };

  const identified = { ...draft, ...identity };
  const submission = blockReason
    ? blocked(identified, blockReason)
    : await withSpamVerdict(services, identified);
  const notices = submission.status === "waiting" ? itemsAboutSubmission(submission, settings) : [];
  await Promise.all([
    addToQueue(store, submission),
    // An edit is linked to the published comment that it replaces.
    submission.replaces && linkToComment(store, submission),
    ...notices.map((notice) => putInOutbox(store, notice)),
  ]);
  const { value, changed } = await submissions.getOrCreate(store, submission.id, submission);
  return { isNew: changed, submission: value ?? submission };
}
