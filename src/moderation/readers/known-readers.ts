import * as v from "valibot";
import type { Submission } from "../../comments/submission.ts";
import { commentIdFrom } from "../../comments/thread.ts";
import type { ActorServices, Services, Store } from "../../ports/services.ts";
import { readLook } from "../../publishing/read-build.ts";
import { Records } from "../../store/records.ts";

/* A reader is known by the secret in their browser, never by a name or an address, which anyone can type. */

const RulingSchema = v.picklist(["approved", "approvedAsAuthor", "rejected", "removed"]);
type Ruling = v.InferOutput<typeof RulingSchema>;

/** What moderators have done with each of a reader's comments, oldest first. */
const HistorySchema = v.object({ history: v.array(v.tuple([v.string(), RulingSchema])) });

const readers = new Records("readers", HistorySchema);

const isApproval = (ruling?: Ruling): boolean =>
  ruling === "approved" || ruling === "approvedAsAuthor";

/** The approvals that the sender has had since their last rejection or removal. Enough of them make them trusted. */
export async function approvalsOf(store: Store, { reader }: Submission): Promise<Ruling[]> {
  const rulings =
    (reader ? await readers.get(store, reader) : undefined)?.history.map(([, ruling]) => ruling) ??
    [];
  return rulings.slice(rulings.findLastIndex((ruling) => !isApproval(ruling)) + 1);
}

/** Sets the ruling on a comment in its reader's history, or with `undefined` takes it out. A removal is final. */
export async function recordInHistory(
  store: Store,
  reader: string | undefined,
  id: string,
  ruling: Ruling | undefined,
): Promise<void> {
  if (!reader) return;
  await readers.update(store, reader, (known) => {
    const last = known?.history.find(([other]) => other === id)?.[1];
    // A stranger has no trust to lose, and gets no record for it.
    if (last === ruling || last === "removed" || (!known && !isApproval(ruling))) return undefined;
    const others = known?.history.filter(([other]) => other !== id) ?? [];
    return { history: ruling ? [...others, [id, ruling]] : others };
  });
}

/** Counts a moderator's approval towards trust. One by a rule does not count, nor does that of an edit. */
export async function countTowardsTrust(
  { store, actor }: ActorServices,
  waiting: Submission,
  approvedAs: string,
): Promise<void> {
  if (actor.kind !== "moderator") return;
  const { id, reader, name, notes, replaces } = waiting;
  const isAuthor = name === approvedAs && notes.some(({ kind }) => kind === "authorsName");
  const ruling = isAuthor ? "approvedAsAuthor" : "approved";
  await recordInHistory(store, reader, commentIdFrom(id), replaces ? undefined : ruling);
}

/** Whether it uses the author's or a moderator's name, though its sender was never approved under such a name. */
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
