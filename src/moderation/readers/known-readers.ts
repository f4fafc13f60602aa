import * as v from "valibot";
import type { Submission } from "../../comments/submission.ts";
import { commentIdFrom } from "../../comments/thread.ts";
import type { ActorServices, Services, Store } from "../../ports/services.ts";
import { readLook } from "../../publishing/read-build.ts";
import { Records } from "../../store/records.ts";

/* Keeps each reader's history of moderators' rulings on their comments, from which trust follows. */

/** "approvedAsAuthor" means approved under the name of the site's author or of a moderator. */
const RulingSchema = v.picklist(["approved", "approvedAsAuthor", "rejected", "removed"]);
type Ruling = v.InferOutput<typeof RulingSchema>;

/** Pairs of a comment's id and the ruling on it, oldest first. */
const HistorySchema = v.object({ history: v.array(v.tuple([v.string(), RulingSchema])) });

/** A reader is known by a hash of their browser's secret, never by a name or address, which anyone can type. */
export const readers = new Records("readers", HistorySchema);

const isApproval = (ruling?: Ruling): boolean =>
  ruling === "approved" || ruling === "approvedAsAuthor";

/** The approvals that the sender has had since their last rejection or removal. Enough of them make them trusted. */
export async function approvalsOf(store: Store, { reader }: Submission): Promise<Ruling[]> {
  const record = reader ? await readers.get(store, reader) : undefined;
  const rulings = record?.history.map(([, ruling]) => ruling) ?? [];
  return rulings.slice(rulings.findLastIndex((ruling) => !isApproval(ruling)) + 1);
}

/** Sets the ruling on a comment in its reader's history, or with `undefined` takes it out. A removal is final. */
export async function recordInHistory(
  store: Store,
  reader: string | undefined,
  commentId: string,
  ruling: Ruling | undefined,
): Promise<void> {
  if (!reader) return;
  await readers.update(store, reader, (record) => {
    // A reader with no record has no trust to lose, so only an approval starts one.
    if (!record && !isApproval(ruling)) return undefined;
    const history = record?.history ?? [];
    const [, previousRuling] = history.find(([id]) => id === commentId) ?? [];
    if (previousRuling === ruling || previousRuling === "removed") return undefined;
    const others = history.filter(([id]) => id !== commentId);
    return { history: ruling ? [...others, [commentId, ruling]] : others };
  });
}

/** Counts a moderator's approval towards trust. Automatic approvals and approvals of edits do not count. */
export async function countTowardsTrust(
  { store, actor }: ActorServices,
  submission: Submission,
  approvedName: string,
): Promise<void> {
  if (actor.kind !== "moderator") return;
  const { id, reader, name, notes, replaces } = submission;
  // The moderator was warned that it uses the author's name, and let that name stand.
  const isAuthor = name === approvedName && notes.some(({ kind }) => kind === "authorsName");
  const ruling = isAuthor ? "approvedAsAuthor" : "approved";
  await recordInHistory(store, reader, commentIdFrom(id), replaces ? undefined : ruling);
}

/** Whether a submission uses the author's or a moderator's name, though its sender is not approved as such. */
export async function posesAsAuthor(services: Services, submission: Submission): Promise<boolean> {
  const look = await readLook(services, submission.post?.locale);
  const moderatorNames = services.settings.moderators.map(({ name }) => name);
  const reservedNames = [look.author, look.labels.author, ...moderatorNames].map(lettersOf);
  const senderName = lettersOf(submission.name);
  if (!senderName || !reservedNames.includes(senderName)) return false;
  return !(await approvalsOf(services.store, submission)).includes("approvedAsAuthor");
}

/** Reduces a name to its letters and digits, in lower case and without accents. */
function lettersOf(name = ""): string {
  const decomposed = name.normalize("NFKD");
  return decomposed.replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
}
