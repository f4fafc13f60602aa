import { randomId } from "../../base/ids.ts";
import type { Fields } from "../../comments/form-fields.ts";
import { blocked } from "../../comments/life-cycle.ts";
import { renderMarkdown } from "../../comments/markdown/render-markdown.ts";
import type { Submission } from "../../comments/submission.ts";
import { putInOutbox } from "../../notices/deliver.ts";
import { lettersAbout } from "../../notices/outbox-items.ts";
import type { Services } from "../../ports/services.ts";
import { submissions } from "../../store/submissions.ts";
import { noteOrigin } from "../origins.ts";
import { mark } from "../queue.ts";
import { noteSending, type Sending } from "../readers/tickets.ts";
import { identify } from "./fingerprints.ts";
import { reasonToBlock } from "./rules.ts";
import { filtered } from "./spam.ts";

/** Only what `isNew` is announced. There is no submission if its writer has deleted it already. */
export type Kept =
  { isNew: true; submission: Submission } | { isNew: false; submission?: Submission };

type Sender = Pick<Submission, "sentAt" | "ip" | "browser" | "referrer" | "reader" | "formId">;

export function draftOf(fields: Fields, sender: Sender): Submission {
  const html = renderMarkdown(fields.markdown);
  return { ...fields, ...sender, id: randomId(), status: "waiting", html, claims: [] };
}

/** The submission is written last, so one that is stored is always listed, mailed and its writer's. */
export async function keep(services: Services, draft: Submission, signed?: Sending): Promise<Kept> {
  const { store, settings } = services;
  const [{ identity, twin }, reason] = await Promise.all([
    identify(store, draft),
    reasonToBlock(services, draft),
  ]);
  if (signed && !(await noteSending(store, identity.id, signed))) return { isNew: false };
  if (twin) return { isNew: false, submission: twin };

  const identified = { ...draft, ...identity };
  const submission = reason ? blocked(identified, reason) : await filtered(services, identified);
  const letters = submission.status === "waiting" ? lettersAbout(submission, settings) : [];
  await Promise.all([
    mark(store, submission),
    submission.replaces && noteOrigin(store, submission),
    ...letters.map((letter) => putInOutbox(store, letter)),
  ]);
  const { value = submission, changed } = await submissions.update(store, submission.id, (first) =>
    first ? undefined : submission,
  );
  return { isNew: changed, submission: value };
}
