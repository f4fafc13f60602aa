import * as v from "valibot";
import { mapConcurrent } from "../base/concurrency.ts";
import { hashOf } from "../base/ids.ts";
import { cached } from "../base/maps.ts";
import { IDS_IN_GIT, type BuildInfo } from "../comments/build-data.ts";
import type { Thread } from "../comments/thread.ts";
import { deliver, putInOutbox } from "../notices/deliver.ts";
import { itemsAboutLosses } from "../notices/outbox-items.ts";
import type { Services } from "../ports/services.ts";
import { readThread } from "../publishing/commit.ts";
import { recordLoss, type LossOnPost } from "../publishing/losses.ts";

/** One hourly run's view of the deployed build and of git. It reads each file once, and collects the losses. */
export class Comparison {
  readonly startedAt = Date.now();
  readonly #threads = new Map<string, Promise<Thread>>();
  #idsInBuild: Promise<Set<string> | undefined> | undefined;
  #hasLosses = false;

  constructor(
    readonly services: Services,
    readonly build: BuildInfo,
    readonly deadline: number,
  ) {}

  threadInGit(file: string): Promise<Thread> {
    return cached(this.#threads, file, () => readThread(this.services, file));
  }

  /** The comments that git had when the site was built. Undefined if the build does not say. */
  idsInBuild(): Promise<Set<string> | undefined> {
    return (this.#idsInBuild ??= this.services.site.read(IDS_IN_GIT).then((ids) => {
      // A static host caches each file by itself, so this one may be from another build.
      const isOfThisBuild = ids !== undefined && hashOf(JSON.stringify(ids)) === this.build.idsHash;
      return isOfThisBuild ? new Set(v.parse(v.array(v.string()), ids)) : undefined;
    }));
  }

  /** Stores a loss. The notice is queued first, so that no crash leaves the owner untold. */
  async addLoss(loss: Omit<LossOnPost, "foundAt">): Promise<void> {
    const { store, settings } = this.services;
    const items = itemsAboutLosses(this.startedAt, settings);
    await mapConcurrent(items, (item) => putInOutbox(store, item));
    await recordLoss(store, { ...loss, foundAt: this.startedAt });
    this.#hasLosses = true;
  }

  /** Sends one notice for all the losses of this run. */
  async tellOwner(): Promise<void> {
    const items = this.#hasLosses ? itemsAboutLosses(this.startedAt, this.services.settings) : [];
    await mapConcurrent(items, ({ name }) => deliver(this.services, name));
  }
}
