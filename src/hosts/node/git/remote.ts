import { join } from "node:path";
import { logError, messageOf, Problem, tryTo } from "../../../base/problem.ts";
import { cleanLine, shorten } from "../../../base/text.ts";
import { MINUTE } from "../../../base/time.ts";
import { askGit, git } from "../../../services/git.ts";
import { finishMove, moveCheckout } from "./move-checkout.ts";
import { replay } from "./replay.ts";
import type { SharedCheckout } from "./shared-checkout.ts";

interface RemoteOptions {
  checkout: SharedCheckout;
  /** The private folder for a journal and a scratch index. */
  state: string;
  /** "push" only sends commits. "sync" also takes the remote's. */
  mode: "push" | "sync";
  onNewCommits: () => void;
  /** Called after each failure that needs the owner. */
  onTrouble: (text: string) => Promise<unknown>;
}

/** A failure to fetch or push may pass. The owner is told if it has lasted this long. */
const PATIENCE = 15 * MINUTE;

/** The remote's commits could not be taken, and trying again will not help. */
class Conflict extends Problem {}

/** Keeps the checkout and its remote in step, in the background. It never forces a push. */
export class Remote {
  /** Why the last exchange failed, until one works. */
  trouble: string | undefined;
  #failingSince: number | undefined;
  /** Whether there may be commits to push. True at first, in case the last run was killed before pushing. */
  #mayBeAhead = true;
  #running: Promise<void> = Promise.resolve();
  #queued: Promise<void> | undefined;
  readonly #journal: string;

  constructor(readonly options: RemoteOptions) {
    this.#journal = join(options.state, "sync-journal");
  }

  /** Mends what git has left if the last run was killed. */
  async recover(): Promise<void> {
    const { checkout } = this.options;
    await tryTo("finish an interrupted sync", () =>
      checkout.use(async (branch) => {
        await finishMove(checkout, this.#journal, branch);
        const tracking = await askGit(
          checkout.root,
          "rev-parse",
          "--symbolic-full-name",
          "@{upstream}",
        );
        if (tracking) await checkout.deleteLocksOf(tracking);
      }),
    );
  }

  afterCommit(): void {
    this.#mayBeAhead = true;
    void this.exchange();
  }

  /** Queues an exchange of commits. All calls made during one share the next. Never rejects. */
  exchange(): Promise<void> {
    return (this.#queued ??= this.#running.then(() => {
      this.#queued = undefined;
      return (this.#running = this.#tryExchange());
    }));
  }

  async #tryExchange(): Promise<void> {
    try {
      // A push from elsewhere can come between the fetch and the push, so a sync gets a second try.
      await (this.options.mode === "sync" ? this.#sync().catch(() => this.#sync()) : this.#push());
      this.trouble = this.#failingSince = undefined;
    } catch (error) {
      const { mode, onTrouble } = this.options;
      logError(`could not ${mode} (it will be tried again)`, error);
      const advice = mode === "push" ? " If the remote has other commits, use --sync." : "";
      const text = `The server cannot ${mode} its checkout. ${shorten(cleanLine(messageOf(error)), 500)}${advice}`;
      this.trouble = text;
      this.#failingSince ??= Date.now();
      const isLasting = error instanceof Conflict || this.#failingSince < Date.now() - PATIENCE;
      if (isLasting) await tryTo("tell the owner", () => onTrouble(text));
    }
  }

  async #push(): Promise<void> {
    const { checkout } = this.options;
    if (!this.#mayBeAhead || (await checkout.obstacle())) return;
    this.#mayBeAhead = false;
    await git(checkout.root, "push", "--quiet").catch((error: unknown) => {
      this.#mayBeAhead = true;
      throw error;
    });
  }

  async #sync(): Promise<void> {
    const { checkout } = this.options;
    const { root } = checkout;
    const { branch, remote, remoteBranch } = await checkout.use((name) => upstreamOf(root, name));
    await git(root, "fetch", "--quiet", "--no-tags", remote, remoteBranch);
    await checkout.use(() =>
      this.#takeCommits().catch((error: unknown) => {
        throw new Conflict(`${messageOf(error)} The checkout was left as it is.`);
      }),
    );
    const ahead = await git(
      root,
      "rev-list",
      "--max-count=1",
      `${branch}@{upstream}..refs/heads/${branch}`,
    );
    if (ahead) await git(root, "push", "--quiet", remote, `refs/heads/${branch}:${remoteBranch}`);
  }

  async #takeCommits(): Promise<void> {
    const { checkout, state, onNewCommits } = this.options;
    const { root } = checkout;
    const upstream = (await git(root, "rev-parse", "@{upstream}")).trim();
    // The fork point counts what the remote once had. So commits that a force-push has dropped stay dropped.
    const fork =
      (await askGit(root, "merge-base", "--fork-point", "@{upstream}", "HEAD")) ??
      (await askGit(root, "merge-base", upstream, "HEAD"));
    if (!fork) throw new Problem("It has no commit in common with the remote.");
    if (fork === upstream) return;
    const head = await replay({
      checkout,
      fork,
      upstream,
      scratchIndex: join(state, "sync-index"),
    });
    await moveCheckout(checkout, this.#journal, head);
    onNewCommits();
  }
}

async function upstreamOf(
  root: string,
  branch: string,
): Promise<{ branch: string; remote: string; remoteBranch: string }> {
  const remote = await askGit(root, "config", `branch.${branch}.remote`);
  const remoteBranch = await askGit(root, "config", `branch.${branch}.merge`);
  if (remote && remoteBranch) return { branch, remote, remoteBranch };
  throw new Conflict(
    `The branch ${branch} has no upstream. Run git push --set-upstream origin ${branch} there.`,
  );
}
