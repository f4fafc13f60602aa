import { formatThread, parseThread, type Thread } from "../comments/thread.ts";
import { commit } from "./commit.ts";
import type { Services } from "./services.ts";

export interface ThreadChange {
  file: string;
  /** The commit's subject. Never a visitor's words: GitHub and Netlify act on some. */
  subject: string;
  /** Gives back the same thread if the change is already in it. */
  apply: (thread: Thread) => Thread;
  until: number;
}

/** The one way that a thread is changed. */
export async function publish(
  services: Services,
  { file, subject, apply, until }: ThreadChange,
): Promise<void> {
  await commit(services.repository, {
    file,
    until,
    message: () => Promise.resolve(subject),
    change(bytes) {
      const before = parseThread(file, bytes);
      const after = apply(before);
      return after === before ? undefined : formatThread(after);
    },
  });
}
