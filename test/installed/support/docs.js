import { readFileSync } from "node:fs";
import { ROOT } from "../../support/folders.js";

/** The code blocks of one section of the docs: the files that it names, and the other lines in order. */
export function documented(heading) {
  const page = readFileSync(`${ROOT}/docs/generators.md`, "utf8");
  const section = page.split(/^###? /m).find((one) => one.startsWith(heading));
  const blocks = [...section.matchAll(/(?:^`(\S+)`:\n\n)?^```\w+\n([^]*?)^```/gm)];
  const [use, count, build] = blocks.filter(([, file]) => !file).map(([, , text]) => text.trim());
  return {
    files: Object.fromEntries(
      blocks.filter(([, file]) => file).map(([, file, text]) => [file, text]),
    ),
    use,
    count,
    build,
  };
}
