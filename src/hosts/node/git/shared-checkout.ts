import { existsSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { Problem } from "../../../base/problem.ts";
import { askGit, git } from "../../../services/git.ts";

/** The files by which git notes that an operation has stopped half-way, and what each is called. */
const OPERATIONS = {
  "rebase-merge": "rebase",
  "rebase-apply": "rebase",
  MERGE_HEAD: "merge",
  CHERRY_PICK_HEAD: "cherry-pick",
  REVERT_HEAD: "revert",
};

/** The git checkout that `serve` shares with its owner. Its branch is the first that it is found on. */
export class SharedCheckout {
  #branch: string | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  private constructor(
    readonly root: string,
    readonly gitFolder: string,
  ) {}

  static async open(root: string): Promise<SharedCheckout> {
    const checkout = new SharedCheckout(
      root,
      (await git(root, "rev-parse", "--absolute-git-dir")).trim(),
    );
    await checkout.obstacle();
    return checkout;
  }

  /** Runs `work` after all earlier work, and gives it the branch. Throws if the owner is using the checkout. */
  use<T>(work: (branch: string) => T | Promise<T>): Promise<T> {
    const result = this.#queue.then(async () => {
      const obstacle = await this.obstacle();
      if (obstacle) throw new Problem(`${obstacle} Nothing was changed.`, 503);
      return work(this.#branch ?? "");
    });
    this.#queue = result.catch(() => undefined);
    return result;
  }

  /** Names the merge or rebase that the checkout is in the middle of, if it is. */
  stoppedOperation(): string | undefined {
    return Object.entries(OPERATIONS).find(([file]) =>
      existsSync(resolve(this.gitFolder, file)),
    )?.[1];
  }

  /** Says why nothing may be committed now, if that is so. */
  async obstacle(): Promise<string | undefined> {
    const operation = this.stoppedOperation();
    if (operation)
      return `The server's checkout is in the middle of a ${operation}. Finish or abort that, then try again.`;
    const current = await askGit(this.root, "symbolic-ref", "--short", "HEAD");
    if (current && current === this.#branch) return undefined;
    // A branch that no longer exists has been renamed.
    const isTaken =
      this.#branch &&
      (await askGit(this.root, "rev-parse", "--verify", `refs/heads/${this.#branch}`));
    if (current && !isTaken) return void (this.#branch = current);
    const [place, remedy] = [
      current ? `the branch ${current}` : "no branch",
      this.#branch ?? "one",
    ];
    return `The server's checkout is on ${place}. Switch it to ${remedy}, then try again.`;
  }

  /** The flags that give a commit an author, if git has none configured. */
  async identity(): Promise<string[]> {
    if (await askGit(this.root, "config", "user.email")) return [];
    return ["-c", "user.name=Postbag", "-c", "user.email=postbag@localhost"];
  }

  /** Deletes the lock files that git leaves if it is killed while it changes the checkout. */
  deleteLocks(branch: string): Promise<void> {
    return this.deleteLocksOf("index", "HEAD", `refs/heads/${branch}`);
  }

  async deleteLocksOf(...names: string[]): Promise<void> {
    for (const name of names) {
      const lock = await git(this.root, "rev-parse", "--git-path", `${name}.lock`);
      rmSync(resolve(this.root, lock.trim()), { force: true });
    }
  }
}
