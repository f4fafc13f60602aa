import { randomId } from "../../base/ids.ts";
import type { Fields } from "../../comments/form-fields.ts";
import { blocked } from "../../comments/life-cycle.ts";
import { renderMarkdown } from "../../comments/markdown/render-markdown.ts";
import type { Submission } from "../../comments/submission.ts";
import { putInOutbox } from "../../notices/deliver.ts";
import { itemsAboutSubmission } from "../../notices/outbox-items.ts";
import type { Services } from "../../ports/services.ts";
import { submissions } from "../../store/submissions.ts";
import { recordOrigin } from "../origins.ts";
import { addToQueue } from "../queue.ts";
import { recordOnTicket, type Ticketed } from "../readers/tickets.ts";
import { identify } from "./fingerprints.ts";
import { reasonToBlock } from "./rules.ts";
import { withSpamVerdict } from "./spam.ts";

/** The moderators are told only if `isNew`. There is no submission if its writer deleted it before it arrived. */
export type Saved =
  { isNew: true; submission: Submission } | { isNew: false; submission?: Submission };

type Sender = Pick<Submission, "sentAt" | "ip" | "browser" | "referrer" | "reader" | "formId">;

export function draftOf(fields: Fields, sender: Sender): Submission {
  const html = renderMarkdown(fields.markdown);
  return { ...fields, ...sender, id: randomId(), status: "waiting", html, claims: [] };
}

/**
 * Stores a submission, unless it is a repeat. Its key in the queue, its notices, and the ticket by which its
 * writer can change it are written first, so that no crash can leave a stored submission without them.
 */
export async function saveSubmission(
  services: Services,
  draft: Submission,
  ticketed?: Ticketed,
): Promise<Saved> {
  const { store, settings } = services;
  const [{ identity, duplicate }, reason] = await Promise.all([
    identify(store, draft),
    reasonToBlock(services, draft),
  ]);
  if (ticketed && !(await recordOnTicket(store, identity.id, ticketed))) return { isNew: false };
  if (duplicate) return { isNew: false, submission: duplicate };

  const identified = { ...draft, ...identity };
  const submission = reason
    ? blocked(identified, reason)
    : await withSpamVerdict(services, identified);
  const items = submission.status === "waiting" ? itemsAboutSubmission(submission, settings) : [];
  await Promise.all([
    addToQueue(store, submission),
    submission.replaces && recordOrigin(store, submission),
    ...items.map((item) => putInOutbox(store, item)),
  ]);
  const { value, changed } = await submissions.getOrCreate(store, submission.id, submission);
  return { isNew: changed, submission: value ?? submission };
}
