import { mapSome } from "../../base/concurrency.ts";
import { randomId } from "../../base/ids.ts";
import { textOf } from "../../base/json.ts";
import { messageOf } from "../../base/problem.ts";
import { tryTo } from "../../base/report.ts";
import { cleanLine, cut, isBlank } from "../../base/text.ts";
import { cleanFields } from "../../comments/form-fields.ts";
import { renderMarkdown } from "../../comments/markdown.ts";
import type { Submission } from "../../comments/submission.ts";
import { channelsOf } from "../../notices/channels.ts";
import { deliver, putInOutbox } from "../../notices/outbox.ts";
import { lettersAbout } from "../../notices/pending-letter.ts";
import { sendNotice } from "../../notices/send-notice.ts";
import type { FormSubmission, Services } from "../../ports/services.ts";
import { submissions } from "../../ports/stored-submissions.ts";
import { readPosts, unknownPost } from "../../publishing/read-build.ts";
import { approve } from "../approve.ts";
import { noteTrial } from "../checks/trial-mark.ts";
import { mark } from "../queue.ts";
import { AUTHORS_NAME, isTrusted, posesAsAuthor } from "../readers/known-readers.ts";
import { issueTicket, proofInForm, ticketOf, type Proof } from "../readers/tickets.ts";
import { withdrawAndErase } from "../readers/withdraw.ts";
import { identify } from "./fingerprints.ts";
import { forgetForm } from "./forget-forms.ts";
import { mayPublishAtOnce, reasonToBlock } from "./rules.ts";
import { filtered } from "./spam.ts";

/** Keeps a reader's comment and tells the moderator. Receiving it again changes nothing. */
export async function receive(services: Services, form: FormSubmission): Promise<void> {
  const submission = await keepAndForget(services, form);
  if (submission) await announce(services, submission);
}

/** The host's form service need not hold what needs no decision. */
export async function keepAndForget(
  services: Services,
  form: FormSubmission,
): Promise<Submission | undefined> {
  const submission = await keepForm(services, form);
  if (submission?.formId !== form.id || submission?.status !== "waiting")
    await forgetForm(services, form.id);
  return submission;
}

/** Gives nothing for a trial, or for a comment that its writer has deleted already. */
export async function keepForm(
  services: Services,
  form: FormSubmission,
): Promise<Submission | undefined> {
  if (await noteTrial(services, form)) return undefined;
  const draft = await draftOf(services, form);
  try {
    const proof = proofInForm(form.data.proof);
    return await (proof ? keepWithTicket(services, draft, proof) : keep(services, draft));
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

/** If publishing at once fails, the comment waits and is announced like any other. */
export async function announce(services: Services, submission: Submission): Promise<void> {
  if (services.deploy !== "preview" && (await mayPublishAtOnce(services, submission))) {
    await approve(services, { name: "A rule", isRule: true }, [{ id: submission.id }]);
  }
  await Promise.all(
    lettersAbout(submission, services.settings).map(({ name }) =>
      deliver(services, name, submission.email),
    ),
  );
}

async function draftOf(services: Services, form: FormSubmission): Promise<Submission> {
  const fields = cleanFields(form.data);
  const draft: Submission = {
    ...fields,
    id: randomId(),
    status: "waiting",
    sentAt: form.sentAt,
    html: renderMarkdown(fields.markdown),
    ip: cut(cleanLine(textOf(form.data.ip)), 50) || undefined,
    browser: services.spamFilter && cut(cleanLine(textOf(form.data.user_agent)), 300),
    reader: proofInForm(form.data.proof)?.reader,
    formId: form.id,
    claims: [],
  };
  if (isBlank(fields.markdown)) draft.notes.push("The comment has no text.");
  try {
    draft.post = (await readPosts(services)).find(fields.path);
    if (!draft.post) draft.notes.push(unknownPost(fields.path).message);
    draft.isTrusted = (await isTrusted(services, draft)) || undefined;
    if (await posesAsAuthor(services, draft)) draft.notes.push(AUTHORS_NAME);
  } catch (error) {
    draft.notes.push(messageOf(error));
  }
  return draft;
}

/** The ticket comes last, so that it never leads to the same words sent by someone else. */
async function keepWithTicket(
  services: Services,
  draft: Submission,
  proof: Proof,
): Promise<Submission | undefined> {
  const { store } = services;
  const known = await ticketOf(store, proof);
  if (known) return known.submission ? submissions.get(store, known.submission) : undefined;
  const twin = await keep(services, draft);
  // The same words again, after their writer has deleted them, are a new comment.
  const kept = twin.markdown || !draft.markdown ? twin : await keep(services, draft, proof.ticket);
  if (kept.reader !== proof.reader) return kept;
  const { submission } = await issueTicket(store, proof, { submission: kept.id });
  if (submission) return kept;
  await withdrawAndErase(services, kept);
  return undefined;
}

/** The submission is written last, so one that is stored is always listed and always mailed. */
export async function keep(
  services: Services,
  draft: Submission,
  salt?: string,
): Promise<Submission> {
  const { store } = services;
  const [identity, byRule] = await Promise.all([
    identify(store, draft, salt),
    reasonToBlock(services, draft),
  ]);
  const earlier = await submissions.get(store, identity.id);
  if (earlier) return earlier;
  const { notes, blockedFor } = byRule
    ? { ...draft, blockedFor: byRule }
    : await filtered(services, draft);
  const submission: Submission = blockedFor
    ? { ...draft, ...identity, status: "blocked", blockedFor, decision: { at: identity.sentAt } }
    : { ...draft, ...identity, notes };
  await Promise.all([
    mark(store, submission),
    ...(blockedFor ? [] : lettersAbout(submission, services.settings)).map((letter) =>
      putInOutbox(store, letter),
    ),
  ]);
  const { value } = await submissions.update(store, submission.id, (twin) =>
    twin ? undefined : submission,
  );
  return value ?? submission;
}
