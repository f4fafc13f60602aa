import type { Entry } from "../comments/thread.ts";

/** A page of the old site, with whatever the archive knows of it. */
export interface OldThread {
  /** How the summary and a map file name it. */
  label: string;
  /** A key of the post list, from Postbag's own export. */
  path?: string;
  addresses: string[];
  slugs: string[];
  title?: string;
  /** A picture's page, whose slug says nothing about posts. */
  isAttachment?: boolean;
}

export interface Body {
  /** Safe HTML. */
  comment: string;
  markdown?: string;
}

/** One record of an archive. No format puts an email or IP address in it. */
export interface OldComment {
  thread: OldThread;
  /** The same in every export, and different from every other system's. */
  key: string;
  parentKey?: string;
  /** For the summary: the file, and the line where there is one. */
  where: string;
  /** Why it is left out. */
  skip?: string;
  time?: number;
  name?: string;
  url?: string;
  isAuthorReply?: boolean;
  body?: Body;
  /** From Postbag's own export: the entry as its thread file had it, with `key` as its id. */
  entry?: Entry;
}

/** A record's text fields. What is missing, or is not text, is empty. */
export type Field = (name: string) => string;

/** Archives spell “no parent” in many ways. */
export function parentIn(text: string): string | undefined {
  return /^0?$/.test(text.trim()) ? undefined : text.trim();
}
