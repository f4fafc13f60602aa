import { tryTo } from "../../base/problem.ts";
import { git } from "../../services/git.ts";

/** Runs `git push` in the background, one push at a time. A failure is logged, and `retry` tries again. */
export class Pusher {
  /** Whether there may be commits to push. True at first, in case the last run was killed before pushing. */
  #isBehind = true;
  #queue: Promise<void> = Promise.resolve();

  constructor(readonly root: string) {}

  afterCommit(): void {
    this.#isBehind = true;
    this.retry();
  }

  retry(): void {
    this.#queue = this.#queue.then(async () => {
      if (!this.#isBehind) return;
      this.#isBehind = false;
      const push = (): Promise<string> => git(this.root, "push", "--quiet");
      if (!(await tryTo("push (it will be tried again)", push))) this.#isBehind = true;
    });
  }
}
