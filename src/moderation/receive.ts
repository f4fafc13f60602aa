import * as v from "valibot";
import { tryTo } from "../base/concurrency.ts";
import { digest, randomId } from "../base/ids.ts";
import { textOf } from "../base/json.ts";
import { networkOf } from "../base/network.ts";
import { messageOf } from "../base/problem.ts";
import { cleanLine, cut } from "../base/text.ts";
import { DAY, MINUTE } from "../base/time.ts";
import { ANONYMOUS, cleanFields } from "../comments/form-fields.ts";
import { renderMarkdown } from "../comments/markdown.ts";
import { deliver, post } from "../notices/outbox.ts";
import { letterAbout } from "../notices/pending-letter.ts";
import { Records, stamp } from "../ports/records.ts";
import type { FormSubmission, Services, Store } from "../ports/services.ts";
import { forgetForm, mark, type Submission, submissions } from "../ports/stored-submissions.ts";
import { readPosts, unknownPost } from "../publishing/read-build.ts";
import { approve } from "./approve.ts";
import { mayPublishAtOnce, reasonToBlock } from "./rules.ts";

/** Keeps a reader's comment and tells the moderator. Receiving it again changes nothing. */
export async function receive(services: Services, form: FormSubmission): Promise<void> {
  const submission = await keepForm(services, form);
  await announce(services, submission);
  const needsNoDecision = submission.formId !== form.id || submission.status !== "waiting";
  if (needsNoDecision) await forgetForm(services, form.id);
}

export async function keepForm(services: Services, form: FormSubmission): Promise<Submission> {
  const draft = await draftOf(services, form);
  try {
    return await keep(services, draft);
  } catch (error) {
    await tryTo("mail a comment that could not be stored", () =>
      services.mail({ kind: "unstored", submission: draft, cause: messageOf(error) }),
    );
    throw error;
  }
}

/** If publishing at once fails, the comment waits and is mailed like any other. */
export async function announce(services: Services, submission: Submission): Promise<void> {
  if (services.deploy !== "preview" && mayPublishAtOnce(services.settings, submission)) {
    await approve(services, { name: "A rule", isRule: true }, [{ id: submission.id }]);
  }
  // Publishing has erased the address from the store, and the mail should still have it.
  const mail: Services["mail"] = (notice) =>
    services.mail(
      notice.kind === "submission"
        ? { ...notice, submission: { ...notice.submission, email: submission.email } }
        : notice,
    );
  await deliver({ ...services, mail }, letterAbout(submission));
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
  if (!fields.markdown) draft.notes.push("The comment has no text.");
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
  await Promise.all([mark(store, submission), !blockedFor && post(store, letterAbout(submission))]);
  const { value } = await submissions.update(store, submission.id, (twin) =>
    twin ? undefined : submission,
  );
  return value ?? submission;
}

const Identity = v.object({ id: v.string(), sentAt: v.number() });
type Identity = v.InferOutput<typeof Identity>;
const fingerprints = new Records("fingerprints/", Identity);
const PERIOD = 10 * MINUTE;

/**
 * Gives one id and time to the same words sent at about the same time, be it a repeated event or a
 * double tap. Looking a minute back catches a pair that falls on both sides of a period's end.
 */
async function identify(store: Store, draft: Submission): Promise<Identity> {
  const { path, parent, name, email, url, markdown, overflow, sentAt } = draft;
  // Two nameless readers can both say “Thanks!”.
  const sender = name === ANONYMOUS ? networkOf(draft.ip ?? "") : name;
  const words = digest(JSON.stringify([path, parent, sender, email, url, markdown, overflow]));
  const own = { id: draft.id, sentAt };
  let identity: Identity | undefined;
  for (const period of new Set([sentAt - MINUTE, sentAt].map((time) => time - (time % PERIOD)))) {
    const { value } = await fingerprints.update(store, `${stamp(period)}-${words}`, (first) =>
      first ? undefined : (identity ?? own),
    );
    identity ??= value;
  }
  return identity ?? own;
}

export async function forgetFingerprints({ store }: Services, until: number): Promise<void> {
  await fingerprints.deleteBefore(store, Date.now() - 30 * DAY, until);
}
