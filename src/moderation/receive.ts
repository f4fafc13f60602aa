import { randomId } from "../base/ids.ts";
import { textOf } from "../base/json.ts";
import { messageOf } from "../base/problem.ts";
import { tryTo } from "../base/report.ts";
import { cleanLine, cut, isBlank } from "../base/text.ts";
import { cleanFields } from "../comments/form-fields.ts";
import { renderMarkdown } from "../comments/markdown.ts";
import type { Submission } from "../comments/submission.ts";
import { deliver, putInOutbox } from "../notices/outbox.ts";
import { letterAbout } from "../notices/pending-letter.ts";
import { sendNotice } from "../notices/send-notice.ts";
import type { FormSubmission, Services } from "../ports/services.ts";
import { submissions } from "../ports/stored-submissions.ts";
import { readPosts, unknownPost } from "../publishing/read-build.ts";
import { approve } from "./approve.ts";
import { noteTrial } from "./checks/trial-mark.ts";
import { identify } from "./fingerprints.ts";
import { mark } from "./queue.ts";
import { forgetForm } from "./record-decision.ts";
import { mayPublishAtOnce, reasonToBlock } from "./rules.ts";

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

/** Gives nothing for a trial, which is no comment. */
export async function keepForm(
  services: Services,
  form: FormSubmission,
): Promise<Submission | undefined> {
  if (await noteTrial(services, form)) return undefined;
  const draft = await draftOf(services, form);
  try {
    return await keep(services, draft);
  } catch (error) {
    await tryTo("mail a comment that could not be stored", () =>
      sendNotice(services, { kind: "unstored", submission: draft, cause: messageOf(error) }),
    );
    throw error;
  }
}

/** If publishing at once fails, the comment waits and is mailed like any other. */
export async function announce(services: Services, submission: Submission): Promise<void> {
  if (services.deploy !== "preview" && mayPublishAtOnce(services, submission)) {
    await approve(services, { name: "A rule", isRule: true }, [{ id: submission.id }]);
  }
  await deliver(services, letterAbout(submission).name, submission.email);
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
    formId: form.id,
    claims: [],
  };
  if (isBlank(fields.markdown)) draft.notes.push("The comment has no text.");
  try {
    draft.post = (await readPosts(services)).find(fields.path);
    if (!draft.post) draft.notes.push(unknownPost(fields.path).message);
  } catch (error) {
    draft.notes.push(messageOf(error));
  }
  return draft;
}

/** The submission is written last, so one that is stored is always listed and always mailed. */
async function keep(services: Services, draft: Submission): Promise<Submission> {
  const { store } = services;
  const [identity, blockedFor] = await Promise.all([
    identify(store, draft),
    reasonToBlock(services, draft),
  ]);
  const earlier = await submissions.get(store, identity.id);
  if (earlier) return earlier;
  const submission: Submission = blockedFor
    ? { ...draft, ...identity, status: "blocked", blockedFor, decision: { at: identity.sentAt } }
    : { ...draft, ...identity };
  await Promise.all([
    mark(store, submission),
    !blockedFor && putInOutbox(store, letterAbout(submission)),
  ]);
  const { value } = await submissions.update(store, submission.id, (twin) =>
    twin ? undefined : submission,
  );
  return value ?? submission;
}
