import { mapSome } from "../../base/concurrency.ts";
import { textOf } from "../../base/json.ts";
import { messageOf } from "../../base/problem.ts";
import { report, tryTo } from "../../base/report.ts";
import { cleanLine, cut } from "../../base/text.ts";
import { cleanFields } from "../../comments/form-fields.ts";
import { withNotes } from "../../comments/life-cycle.ts";
import type { Submission } from "../../comments/submission.ts";
import { channelsOf } from "../../notices/channels.ts";
import { sendNotice } from "../../notices/send-notice.ts";
import type { FormSubmission, Services } from "../../ports/services.ts";
import { readPosts } from "../../publishing/read-build.ts";
import { reword } from "../readers/edit-own.ts";
import { posesAsAuthor } from "../readers/known-readers.ts";
import { lookUp, proofInForm, type Proof } from "../readers/tickets.ts";
import { forgetForm } from "./delete-forms.ts";
import { draftOf, keep, type Kept } from "./save-submission.ts";
import { noteTrial } from "./trial-arrival.ts";

/** Keeps a reader's form. Receiving it again changes nothing. */
export async function receive(services: Services, form: FormSubmission): Promise<Kept> {
  const isTrial = await noteTrial(services, form);
  const kept: Kept = isTrial ? { isNew: false } : await keepForm(services, form);
  // The host's form service need not hold what needs no decision.
  const { formId, status } = kept.submission ?? {};
  if (formId !== form.id || status !== "waiting") await forgetForm(services, form.id);
  return kept;
}

async function keepForm(services: Services, form: FormSubmission): Promise<Kept> {
  const proof = proofInForm(form.data.proof);
  const draft = await draftFrom(services, form, proof);
  try {
    return await (proof ? keepSigned(services, draft, proof) : keep(services, draft));
  } catch (error) {
    const notice = { kind: "unstored", submission: draft, cause: messageOf(error) } as const;
    await mapSome(channelsOf(services.settings), (channel) =>
      tryTo("announce a comment that could not be stored", () =>
        sendNotice(services, notice, channel),
      ),
    );
    throw error;
  }
}

/** A ticket comes again with other words when its writer took the first sending to have failed. */
async function keepSigned(services: Services, sent: Submission, proof: Proof): Promise<Kept> {
  const { comment, isRepeat } = await lookUp(services.store, proof, sent);
  if (isRepeat) return { isNew: false, submission: comment };
  if (!comment) return keep(services, sent, { proof, sent });
  try {
    if (comment.status === "waiting" || (comment.status === "approved" && isEditOf(comment, sent)))
      return await reword(services, comment, { proof, sent });
  } catch (error) {
    report("could not put new words in place of the old, so they wait by themselves", error);
  }
  return keep(services, withNotes(sent, { kind: "sentAgain" }), { proof, sent });
}

/** An edit changes the text alone, so any other correction has to wait as a comment of its own. */
function isEditOf(published: Submission, sent: Submission): boolean {
  return (["name", "url", "parent"] as const).every((key) => published[key] === sent[key]);
}

async function draftFrom(
  services: Services,
  form: FormSubmission,
  proof?: Proof,
): Promise<Submission> {
  const fields = cleanFields(form.data);
  const forFilter = (header: unknown): string | undefined =>
    services.spamFilter && cut(cleanLine(textOf(header)), 300);
  const draft = draftOf(fields, {
    sentAt: form.sentAt,
    ip: cut(cleanLine(textOf(form.data.ip)), 50) || undefined,
    browser: forFilter(form.data.user_agent),
    referrer: forFilter(form.data.referrer),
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
