import { mapConcurrent } from "../../base/concurrency.ts";
import { textOf } from "../../base/json.ts";
import { logError, messageOf, tryTo } from "../../base/problem.ts";
import { cleanLine, truncate } from "../../base/text.ts";
import { cleanFields } from "../../comments/form-fields.ts";
import { withNotes } from "../../comments/life-cycle.ts";
import type { Submission } from "../../comments/submission.ts";
import { channelsOf } from "../../notices/channels.ts";
import { sendNotice } from "../../notices/deliver.ts";
import type { FormSubmission, Services } from "../../ports/services.ts";
import { readPosts } from "../../publishing/read-build.ts";
import { applyNewText } from "../readers/edit-own.ts";
import { posesAsAuthor } from "../readers/known-readers.ts";
import { findByTicket, proofInForm, type Proof } from "../readers/tickets.ts";
import { deleteFormCopy } from "./delete-forms.ts";
import { draftOf, saveSubmission, type Saved } from "./save-submission.ts";
import { recordIfTrial } from "./trial-arrival.ts";

/** Stores a reader's form as a submission, unless it is a test of the site. A repeated form changes nothing. */
export async function receive(services: Services, form: FormSubmission): Promise<Saved> {
  const isTrial = await recordIfTrial(services, form);
  const saved: Saved = isTrial ? { isNew: false } : await saveForm(services, form);
  // The host's form service keeps its copy of a form only while the submission made from it awaits a decision.
  const keepsCopy = saved.submission?.status === "waiting" && saved.submission.formId === form.id;
  if (!keepsCopy) await deleteFormCopy(services, form.id);
  return saved;
}

async function saveForm(services: Services, form: FormSubmission): Promise<Saved> {
  // A proof has two parts: `reader`, a hash of a secret in the browser, and `ticket`, a random id for this comment.
  const proof = proofInForm(form.data.proof);
  const draft = await draftFrom(services, form, proof);
  try {
    return await (proof ? saveWithTicket(services, draft, proof) : saveSubmission(services, draft));
  } catch (error) {
    // The moderators are sent the text at once, since the outbox for notices is in the store that has failed.
    const notice = { kind: "unstored", submission: draft, cause: messageOf(error) } as const;
    const what = "announce a comment that could not be stored";
    await mapConcurrent(channelsOf(services.settings), (channel) =>
      tryTo(what, () => sendNotice(services, notice, channel)),
    );
    throw error;
  }
}

/**
 * Postbag's script sends the same ticket when a form is sent again. It may then have another text, if its writer
 * thought that the first try had failed. That text replaces the first, or else is stored as a comment of its own.
 */
async function saveWithTicket(services: Services, sent: Submission, proof: Proof): Promise<Saved> {
  const form = { proof, sent };
  const { comment: existing, isRepeat } = await findByTicket(services.store, proof, sent);
  // The same ticket with the same text.
  if (isRepeat) return { isNew: false, submission: existing };
  if (!existing) return saveSubmission(services, sent, form);
  try {
    if (canReplace(existing, sent)) return await applyNewText(services, existing, form);
  } catch (error) {
    logError("could not put new words in place of the old, so they wait by themselves", error);
  }
  return saveSubmission(services, withNotes(sent, { kind: "sentAgain" }), form);
}

/** A waiting comment can be replaced whole. A published one only if its name, website and parent are unchanged. */
function canReplace(comment: Submission, sent: Submission): boolean {
  if (comment.status !== "approved") return comment.status === "waiting";
  return (["name", "url", "parent"] as const).every((key) => comment[key] === sent[key]);
}

/** Makes a submission that is not stored yet. Its `notes` are warnings for the moderator. */
async function draftFrom(
  services: Services,
  form: FormSubmission,
  proof?: Proof,
): Promise<Submission> {
  const fields = cleanFields(form.data);
  const forSpamFilter = (header: unknown): string | undefined =>
    services.spamFilter && truncate(cleanLine(textOf(header)), 300);
  const draft = draftOf(fields, {
    sentAt: form.sentAt,
    ip: truncate(cleanLine(textOf(form.data.ip)), 50) || undefined,
    browser: forSpamFilter(form.data.user_agent),
    referrer: forSpamFilter(form.data.referrer),
    reader: proof?.reader,
    formId: form.id,
  });
  try {
    draft.post = (await readPosts(services)).find(fields.path);
    if (!draft.post) draft.notes.push({ kind: "unknownPost", detail: fields.path });
    if (await posesAsAuthor(services, draft)) draft.notes.push({ kind: "authorsName" });
  } catch (error) {
    draft.notes.push({ kind: "verbatim", detail: messageOf(error) });
  }
  return draft;
}
