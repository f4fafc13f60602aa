import { DeskClient, type SiteOption } from "../../services/desk-client.ts";

export interface DecideOptions extends SiteOption {
  reason?: string;
}

/** `postbag approve` and `postbag reject`. */
export async function decide(
  action: "approve" | "reject",
  ids: string[],
  options: DecideOptions,
): Promise<void> {
  const decisions = ids.map((id) => ({ id, action }));
  await (await DeskClient.open(options)).decide(decisions, options.reason);
}
