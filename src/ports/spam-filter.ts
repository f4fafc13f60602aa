import type { Submission } from "../comments/submission.ts";

export interface SpamFilter {
  name: string;
  isSpam(submission: Submission): Promise<boolean>;
  /** Tells it of a mistake. */
  correct(submission: Submission, isSpam: boolean): Promise<void>;
  /** Throws if the key is refused. */
  check(): Promise<void>;
}
