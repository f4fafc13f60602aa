import * as v from "valibot";
import type { Submission } from "../../comments/submission.ts";
import { commentIdFrom } from "../../comments/thread.ts";
import type { Services } from "../../ports/services.ts";
import type { Store } from "../../ports/store.ts";
import { readLook } from "../../publishing/read-build.ts";
import { Records } from "../../store/records.ts";

/* A reader is known by the secret in their browser, never by a name or an address, which anyone can type. */

const DeedSchema = v.picklist(["approved", "approvedAsAuthor", "rejected", "removed"]);
type Deed = v.InferOutput<typeof DeedSchema>;

/** What moderators have done with each of a reader's comments, oldest first. */
const HistorySchema = v.object({ history: v.array(v.tuple([v.string(), DeedSchema])) });
type History = v.InferOutput<typeof HistorySchema>;

const Format2 = v.pipe(
  v.object({ approved: v.array(v.string()), isAuthor: v.optional(v.boolean()) }),
  v.transform(({ approved, isAuthor }): History => {
    return { history: approved.map((id) => [id, isAuthor ? "approvedAsAuthor" : "approved"]) };
  }),
);

const readers = new Records("readers/", v.union([HistorySchema, Format2]));

const isApproval = (deed?: Deed): boolean => deed === "approved" || deed === "approvedAsAuthor";

/** Those since their last rejection or removal. */
export async function approvalsOf(store: Store, { reader }: Submission): Promise<Deed[]> {
  const deeds =
    (reader ? await readers.get(store, reader) : undefined)?.history.map(([, deed]) => deed) ?? [];
  return deeds.slice(deeds.findLastIndex((deed) => !isApproval(deed)) + 1);
}

/** Takes the place of the last deed to that comment, unless that was its removal. With none, undoes it. */
export async function noteDeed(
  store: Store,
  reader: string | undefined,
  id: string,
  deed: Deed | undefined,
): Promise<void> {
  if (!reader) return;
  await readers.update(store, reader, (known) => {
    const last = known?.history.find(([other]) => other === id)?.[1];
    // A stranger has no trust to lose, and gets no record for it.
    if (last === deed || last === "removed" || (!known && !isApproval(deed))) return undefined;
    const others = known?.history.filter(([other]) => other !== id) ?? [];
    return { history: deed ? [...others, [id, deed]] : others };
  });
}

/** Only a moderator's approval earns trust, or a spammer could earn it alone. That of an edit earns none. */
export function noteApproval(store: Store, waiting: Submission, approvedAs: string): Promise<void> {
  const { id, reader, name, notes, replaces } = waiting;
  const isAuthor = name === approvedAs && notes.some(({ kind }) => kind === "authorsName");
  const deed = isAuthor ? "approvedAsAuthor" : "approved";
  return noteDeed(store, reader, commentIdFrom(id), replaces ? undefined : deed);
}

export async function posesAsAuthor(services: Services, submission: Submission): Promise<boolean> {
  const { store, settings } = services;
  const { name, post } = submission;
  const look = await readLook(services, post?.locale);
  const letters = (text = ""): string =>
    text
      .normalize("NFKD")
      .replace(/[^\p{L}\p{N}]/gu, "")
      .toLowerCase();
  const names = [look.author, look.labels.author, ...settings.moderators.map((one) => one.name)];
  if (!letters(name) || !names.some((own) => letters(own) === letters(name))) return false;
  return !(await approvalsOf(store, submission)).includes("approvedAsAuthor");
}
