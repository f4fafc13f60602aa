import { recall, remember } from "./storage.ts";

/** One of the reader's own comments, as their browser remembers it. */
export interface Own {
  ticket: string;
  name: string;
  parent: string;
  /** What they last wrote, and how that looks. */
  markdown: string;
  html?: string;
  /** While it is not known to wait or to be published, and so is not shown. */
  triedAt?: number;
  /** Once it is published. */
  id?: string;
  /** An edit of it waits. */
  isEdited?: boolean;
}

export interface Remembered {
  comments: Own[];
  /** From the API, since a closed post has no form to carry them. */
  labels?: Partial<Record<string, string>>;
}

/** Each post has its own key. */
export function ownAt(key: string): Remembered {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-assignment -- only `keepOwn` writes it
  const { comments = [], labels }: Partial<Remembered> = JSON.parse(recall(key) || "{}");
  return { comments, labels };
}

export function keepOwn(key: string, remembered: Remembered): void {
  remember(key, remembered.comments.length > 0 ? JSON.stringify(remembered) : "");
}

export function secretOfThisBrowser(): string {
  if (!recall("secret")) remember("secret", crypto.randomUUID());
  return recall("secret");
}
