import { recall, remember } from "../storage.ts";

/** One of the reader's own comments, as their browser remembers it. */
export interface Own {
  /** A random id that this browser gave the comment. With the browser's secret, it proves ownership. */
  ticket: string;
  name: string;
  parent: string;
  /** The text that the reader last wrote, and its rendering. */
  markdown: string;
  html?: string;
  /** Set to the time while the comment is not known to be waiting or published. Such a comment is not shown. */
  triedAt?: number;
  /** The comment's id in the thread, once it is published. */
  id?: string;
  /** Whether an edit of the published comment awaits moderation. */
  isEdited?: boolean;
  /** What stands in the open editor, and is not saved yet. */
  unsavedEdit?: string;
}

export interface Remembered {
  comments: Own[];
  /** The texts for buttons and notes. They come from the API, since a closed post has no form to carry them. */
  labels?: Partial<Record<string, string>>;
}

/** Loads the reader's own comments on one post from localStorage. `key` is that post's storage key. */
export function loadOwn(key: string): Remembered {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-assignment -- only `saveOwn` writes it
  const { comments = [], labels }: Partial<Remembered> = JSON.parse(recall(key) || "{}");
  return { comments, labels };
}

export function saveOwn(key: string, remembered: Remembered): void {
  remember(key, remembered.comments.length > 0 ? JSON.stringify(remembered) : "");
}

export function keepUnsavedEdit(
  key: string,
  ticket: string,
  unsavedEdit: string | undefined,
): void {
  const { comments, labels } = loadOwn(key);
  const changed = comments.map((own) => (own.ticket === ticket ? { ...own, unsavedEdit } : own));
  saveOwn(key, { comments: changed, labels });
}

export function secretOfThisBrowser(): string {
  if (!recall("secret")) remember("secret", crypto.randomUUID());
  return recall("secret");
}
