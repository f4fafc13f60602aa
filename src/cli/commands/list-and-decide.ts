import { say } from "../../base/terminal.ts";
import { cleanLine, shorten } from "../../base/text.ts";
import { placeOfSource } from "../../comments/source.ts";
import type { Waiting } from "../../services/desk-client.ts";
import { openDesk, sendDecisions, type DeskOptions } from "../desk.ts";

/** `postbag list`: prints the comments that are waiting for a moderator. */
export async function list(options: DeskOptions): Promise<void> {
  const comments: Waiting[] = [];
  for await (const comment of (await openDesk(options)).waiting()) comments.push(comment);
  if (options.json) say(JSON.stringify(comments, null, 2));
  else say(comments.map(summary).join("\n") || "No comments are waiting.");
}

function summary({ id, date, name, title, path, source, comment }: Waiting): string {
  const start = shorten(cleanLine(comment), 76);
  const from = source ? `, from ${placeOfSource(source)}` : "";
  return `${id}  ${date.slice(0, 10)}  ${cleanLine(`${name} on ${title ?? path}${from}`)}\n    ${start}`;
}

/** `postbag approve` and `postbag reject`. */
export async function decide(
  action: "approve" | "reject",
  ids: string[],
  options: DeskOptions,
): Promise<void> {
  const decisions = ids.map((id) => ({ id, action }));
  await sendDecisions(await openDesk(options), decisions, options.reason);
}
