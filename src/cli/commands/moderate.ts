import { messageOf } from "../../base/problem.ts";
import { complain, say } from "../../base/terminal.ts";
import { cleanLine, cleanText } from "../../base/text.ts";
import type { Editable } from "../../comments/form-fields.ts";
import { MAX_BATCH } from "../../moderation/batch.ts";
import type { Waiting } from "../../services/desk-client.ts";
import type { DecisionRequest } from "../../web/desk/terminal-api.ts";
import { openDesk, sendDecisions, type DeskOptions } from "../desk.ts";
import { editWording } from "../editor.ts";
import { agree, ask } from "../questions.ts";

/** `postbag moderate`: asks about each waiting comment, then sends the decisions together, for one deploy. */
export async function moderate(options: DeskOptions): Promise<void> {
  const desk = await openDesk(options);
  let decisions: DecisionRequest[] = [];
  let numShown = 0;
  for await (const comment of desk.waiting()) {
    const decision = await askForDecision(comment, ++numShown);
    if (decision === "done") break;
    if (decision !== "skip" && decisions.push(decision) === MAX_BATCH) {
      say("\nThat is a full batch. Run this again for the rest.");
      break;
    }
  }
  if (decisions.length === 0) say(numShown ? "\nNothing was changed." : "No comments are waiting.");

  while (decisions.length > 0) {
    say();
    process.exitCode = 0;
    try {
      decisions = await sendDecisions(desk, decisions);
    } catch (error) {
      complain(messageOf(error));
    }
    if (decisions.length > 0 && !(await agree("Try those again, with your edits?"))) return;
  }
}

type Choice = DecisionRequest | "skip" | "done";

async function askForDecision(comment: Waiting, number: number): Promise<Choice> {
  const { id, name, url } = comment;
  const original = { name, url, markdown: comment.comment };
  let edits: Editable | undefined;
  show(comment, original, number);
  for (;;) {
    const answer = await ask("[p]ublish, [e]dit, [r]eject, [s]kip, or [d]one? ");
    switch (answer.toLowerCase()[0]) {
      case "p":
        return { id, action: "approve", edits };
      case "r":
        return { id, action: "reject" };
      case "s":
        return "skip";
      case "d":
      case "q":
        return "done";
      case "e":
        try {
          edits = editWording(edits ?? original);
          show(comment, edits, number);
        } catch (error) {
          say(messageOf(error));
        }
    }
  }
}

/** Prints a comment. The bar before each line keeps its text from passing itself off as a prompt. */
function show(comment: Waiting, { name, url, markdown }: Editable, number: number): void {
  const { title, path, date, email, source, parent, warnings } = comment;
  const time = `${date.slice(0, 16).replace("T", " ")} UTC`;
  const sender = [time, email, url?.trim(), source].filter(Boolean);
  say(`\n${cleanLine(`${number}. ${name}, ${parent ? "replying " : ""}on “${title ?? path}”`)}`);
  say(cleanLine(sender.join(" · ")));
  for (const warning of warnings) say(`Note: ${cleanLine(warning)}`);
  say(cleanText(markdown).replace(/^/gm, "│ "));
}
