import * as v from "valibot";
import { digest } from "../../base/ids.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import { Records } from "../../ports/records.ts";
import type { Services } from "../../ports/services.ts";
import type { Store } from "../../ports/store.ts";
import { submissions } from "../../ports/stored-submissions.ts";
import { readLook } from "../../publishing/read-build.ts";
import type { Actor } from "../log.ts";

/* A reader is known by the secret in their browser, never by a name or an address, which anyone can type. */

const readers = new Records(
  "readers/",
  v.object({
    /** Their comments that a moderator has approved since their last rejection or removal. */
    approved: v.array(v.string()),
    /** A moderator has let them use the author's name. */
    isAuthor: v.optional(v.boolean()),
  }),
);
const writers = new Records(
  "writers/",
  v.object({ reader: v.string() /** Their latest edit of it. */, edit: v.optional(v.string()) }),
);

export const AUTHORS_NAME = "A stranger is using the author's name.";

export async function approvedCount(store: Store, { reader }: Submission): Promise<number> {
  return (reader ? (await readers.get(store, reader))?.approved.length : 0) ?? 0;
}

export async function isTrusted(
  { store, settings: { trustAfter } }: Services,
  submission: Submission,
): Promise<boolean> {
  return trustAfter !== undefined && (await approvedCount(store, submission)) >= trustAfter;
}

/** What a rule has published earns no trust, or a spammer could earn it alone. Safe to repeat. */
export async function noteApproval(
  store: Store,
  approved: Submission,
  sentAs: string,
  { isRule }: Actor,
): Promise<void> {
  const { reader, name, notes, replaces } = approved;
  if (!reader || replaces) return;
  const commentId = commentIdOf(approved);
  await writers.create(store, digest(commentId), { reader });
  if (isRule) return;
  await readers.update(store, reader, (known) => ({
    approved: [...new Set([...(known?.approved ?? []), commentId])],
    isAuthor: (notes.includes(AUTHORS_NAME) && name === sentAs) || known?.isAuthor,
  }));
}

export async function endTrust(store: Store, reader: string | undefined): Promise<void> {
  if (reader)
    await readers.update(store, reader, (known) =>
      known?.approved.length ? { approved: [] } : undefined,
    );
}

export async function endTrustInWriterOf(store: Store, commentId: string): Promise<void> {
  await endTrust(store, (await writers.get(store, digest(commentId)))?.reader);
}

export function noteEdit(
  store: Store,
  commentId: string,
  reader: string,
  edit: string,
): Promise<void> {
  return writers.set(store, digest(commentId), { reader, edit });
}

export async function latestEditOf(
  store: Store,
  commentId: string,
): Promise<Submission | undefined> {
  const edit = (await writers.get(store, digest(commentId)))?.edit;
  return edit ? submissions.get(store, edit) : undefined;
}

export async function posesAsAuthor(
  services: Services,
  { name, reader, post }: Submission,
): Promise<boolean> {
  const { store, settings } = services;
  const look = await readLook(services, post?.locale);
  const letters = (text = ""): string =>
    text
      .normalize("NFKD")
      .replace(/[^\p{L}\p{N}]/gu, "")
      .toLowerCase();
  const names = [look.author, look.labels.author, ...settings.moderators.map((one) => one.name)];
  if (!letters(name) || !names.some((own) => letters(own) === letters(name))) return false;
  return !(reader && (await readers.get(store, reader))?.isAuthor);
}
