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

/** As many as fit safely into a function's time. */
export const MAX_BATCH = 200;

/** Carries out many decisions for one deploy. One that fails does not stop the others. */
export async function decideAll(
  services: ActorServices,
  choices: BatchItem[],
): Promise<BatchResult> {
  if (choices.length === 0) throw new Problem("No comment was selected. Nothing was changed.", 400);
  if (choices.length > MAX_BATCH) {
    throw new Problem(`A batch takes ${MAX_BATCH} comments at most. Nothing was changed.`, 413);
  }
  const to = (wanted: Action): BatchItem[] => choices.filter(({ action }) => action === wanted);
  const others = [
    ...(await mapConcurrent(to("restore"), ({ id }) => restore(services, id))),
    ...(await mapConcurrent(to("reject"), (choice) => reject(services, choice))),
  ];
  if (to("approve").length === 0) return { outcomes: others };
  const { outcomes, rebuild } = await approve(services, to("approve"));
  return { outcomes: [...outcomes, ...others], rebuild };
}
