import { cleanLine, printable, shorten } from "./text.ts";

/* All that is printed goes through here, so that no comment or file can act on the terminal. */

export function say(text = ""): void {
  console.log(printable(text));
}

/** Prints to standard error, and makes the command fail when it ends. */
export function complain(text: string): void {
  progressLine().clear();
  console.error(printable(text));
  process.exitCode = 1;
}

/** A line that is redrawn ten times a second, on a terminal only. */
export function progressLine(): { show: (text: () => string) => void; clear: () => void } {
  const { stderr } = process;
  let shownAt = Date.now();
  const draw = (text: string): void => {
    if (stderr.isTTY) stderr.write(`\r\x1b[K${shorten(cleanLine(text), 70)}${text && "\r"}`);
  };
  return {
    show(text) {
      if (Date.now() < shownAt + 100) return;
      shownAt = Date.now();
      draw(text());
    },
    clear: () => draw(""),
  };
}
