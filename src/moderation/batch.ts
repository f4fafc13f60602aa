import { mapConcurrent } from "../base/concurrency.ts";
import { Problem } from "../base/problem.ts";
import type { ActorServices } from "../ports/services.ts";
import { approve } from "./approve.ts";
import type { BatchResult } from "./outcome.ts";
import type { Approval } from "./prepare-approval.ts";
import { reject, restore, type Rejection } from "./reject-and-restore.ts";

export const ACTIONS = ["approve", "reject", "restore"] as const;
export type Action = (typeof ACTIONS)[number];
export type BatchItem = Approval & Rejection & { action: Action };

/** The most that safely finish within a serverless function's time limit. */
export const MAX_BATCH = 200;

/** Applies a batch of decisions, with at most one deploy. One that fails does not stop the others. */
export async function decideAll(
  services: ActorServices,
  items: BatchItem[],
  options?: { sharesDeploy: boolean },
): Promise<BatchResult> {
  if (items.length === 0) throw new Problem("No comment was selected. Nothing was changed.", 400);
  if (items.length > MAX_BATCH) {
    throw new Problem(`A batch takes ${MAX_BATCH} comments at most. Nothing was changed.`, 413);
  }
  const withAction = (wanted: Action): BatchItem[] =>
    items.filter(({ action }) => action === wanted);
  const others = [
    ...(await mapConcurrent(withAction("restore"), ({ id }) => restore(services, id))),
    ...(await mapConcurrent(withAction("reject"), (item) => reject(services, item))),
  ];
  if (withAction("approve").length === 0) return { outcomes: others };
  const { outcomes, rebuild } = await approve(services, withAction("approve"), options);
  return { outcomes: [...outcomes, ...others], rebuild };
}
