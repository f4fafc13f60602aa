import { tryTo } from "../../base/problem.ts";
import { git } from "../../services/git.ts";

/** Pushes in the background, one push at a time. A failure costs nothing but a line in the log. */
export class Pusher {
  /** At first too, in case the last run was killed before it pushed. */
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
      const pushed = await tryTo("push (it will be tried again)", () =>
        git(this.root, "push", "--quiet"),
      );
      if (!pushed) this.#isBehind = true;
    });
  }
}
