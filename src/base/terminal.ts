import { cleanLine, printable, shorten } from "./text.ts";

/* Commands print through this file, which strips control characters so that no text can act on the terminal. */

export function say(text = ""): void {
  console.log(printable(text));
}

/** Prints to standard error, and makes the command fail when it ends. */
export function complain(text: string): void {
  progressLine().clear();
  console.error(printable(text));
  process.exitCode = 1;
}

/** Makes a progress line, which is redrawn at most ten times a second, and only on a terminal. */
export function progressLine(): { show: (text: () => string) => void; clear: () => void } {
  const { stderr } = process;
  let shownAt = Date.now();
  const draw = (text: string): void => {
    // The escape code erases the line. The cursor then goes back to its start, for other output to overwrite.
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
