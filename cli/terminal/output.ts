import { printable } from "../../netlify/lib/comments/text.ts";

/* All that is printed goes through here, so that no comment or file can act on the terminal. */

export function say(text = ""): void {
  console.log(printable(text));
}

/** Prints to standard error, and makes the command fail when it ends. */
export function complain(text: string): void {
  console.error(printable(text));
  process.exitCode = 1;
}
