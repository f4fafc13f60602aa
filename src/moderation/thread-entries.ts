import { Problem } from "../base/problem.ts";
import { isoDate } from "../base/time.ts";
import { AUTHOR, type Editable } from "../comments/form-fields.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import { ownSecretWarning } from "../comments/secret-warning.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import { commentIdFrom, type NewEntry } from "../comments/thread.ts";
import type { ActorServices } from "../ports/services.ts";
import { readLook } from "../publishing/read-build.ts";
import { validateFields } from "../render/refusal.ts";
import type { Settings } from "../settings/settings.ts";

/* Builds entries, the comments in a post's JSON file in git. A submission's other fields never reach git. */

export function readerEntry(approved: Submission): NewEntry {
  const { sentAt, name, url, parent, source, html, markdown } = approved;
  return {
    id: commentIdOf(approved),
    date: isoDate(source?.writtenAt ?? sentAt),
    name,
    url,
    parent,
    isAuthorReply: source?.isOwner || undefined,
    source: source?.address,
    comment: html,
    markdown,
  };
}

/** Builds the site author's reply. The same `seed` gives the same id, so a reply sent twice is published once. */
export async function authorEntry(
  services: ActorServices,
  reply: { seed: string; parent: string; markdown: string },
): Promise<NewEntry> {
  const authorName = services.actor.name ?? (await readLook(services)).author ?? AUTHOR;
  const wording = { name: authorName, markdown: reply.markdown };
  const { name, markdown } = validateForPublishing(services.settings, wording);
  return {
    id: commentIdFrom(`reply ${reply.seed}`),
    date: isoDate(Date.now()),
    name,
    parent: reply.parent,
    isAuthorReply: true,
    comment: renderMarkdown(markdown),
    markdown,
  };
}

/** Cleans what a moderator is about to publish, and refuses any of the site's own secrets in it. */
export function validateForPublishing({ secrets }: Settings, typed: Editable): Editable {
  const wording = validateFields(typed);
  const text = [wording.name, wording.url, wording.markdown].join("\n");
  const warning = ownSecretWarning(text, secrets);
  if (warning) throw new Problem(warning, 422);
  return wording;
}
