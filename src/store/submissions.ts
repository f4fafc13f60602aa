import { isWellFormedId } from "../base/ids.ts";
import { Problem } from "../base/problem.ts";
import { SubmissionSchema, type Submission } from "../comments/submission.ts";
import type { Store } from "../ports/services.ts";
import { Records } from "./records.ts";

/** The private store's submissions, by id. A submission is what a reader sent, with the decision on it. */
export const submissions = new Records("submissions", SubmissionSchema);

/** Looks up an id that came with a request, and so may be anything. */
export async function findSubmission(store: Store, id: string): Promise<Submission | undefined> {
  return isWellFormedId(id) ? submissions.get(store, id) : undefined;
}

export async function requireSubmission(store: Store, id: string): Promise<Submission> {
  const submission = await findSubmission(store, id);
  if (submission) return submission;
  throw new Problem("There is no such comment. Check that the link or id is whole.", 404);
}
