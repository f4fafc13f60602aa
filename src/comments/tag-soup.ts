import { Parser } from "htmlparser2";
import { printable } from "../base/text.ts";
import { BLOCK_TAGS, INLINE_TAGS } from "./safe-html.ts";

export type Node = string | Element;

export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  children: Node[];
}

const MAX_DEPTH = 12;

const as = (name: string, tags: string): [string, string][] =>
  tags.split(" ").map((tag) => [tag, name]);

/** What each HTML element becomes. Any other "tag", such as `<vector>`, was meant as text. */
const MEANINGS = new Map([
  ...[...BLOCK_TAGS, ...INLINE_TAGS, "li", "br", "img"].flatMap((tag) => as(tag, tag)),
  ...as("s", "del strike"),
  ...as("code", "tt kbd samp"),
  ...as("em", "cite var dfn"),
  ...as("heading", "h1 h2 h3 h4 h5 h6"),
  ...as("p", "div section article aside header footer address center figure figcaption hr"),
  ...as("p", "dl dt dd tr caption details summary"),
  ...as("cell", "td th"),
  ...as("unwrapped", "span font small big abbr acronym q ins mark time label button wbr spoiler"),
  ...as("unwrapped", "table thead tbody tfoot html body form input video audio source picture"),
  ...as("dropped", "script style iframe object embed svg math head meta link base"),
]);

/** A tree of the few elements that a comment can use. */
export function parseLooseHtml(untidy: string): Node[] {
  // In “x<y, so…” the parser would take all that follows for a tag, and drop it.
  const source = printable(untidy).replace(/<(?!!--)(?=[^<>]*(?:<|$))/g, "&lt;");
  const root: Element = { name: "root", attributes: {}, children: [] };
  const open: { into: Element; depth: number; inCode: boolean; literal: boolean }[] = [];
  const top = { into: root, depth: 0, inCode: false, literal: false };
  const current = (): typeof top => open.at(-1) ?? top;

  const addText = (text: string): void => {
    const { children } = current().into;
    const last = children.at(-1);
    if (typeof last === "string") children[children.length - 1] = last + text;
    // A newline after <br> is the same line break, not a second one.
    else children.push(last?.name === "br" ? text.replace(/^[ \t]*\n/, "") : text);
  };
  const typed = (): string => source.slice(parser.startIndex, parser.endIndex + 1);
  const addAsTyped = (): void => addText(typed());

  const parser: Parser = new Parser({
    onopentag(tag, attributes, implied) {
      const { into, depth, inCode } = current();
      const name = MEANINGS.get(tag);
      // In “a<b and c>d”, words would pass for attributes.
      const isProse = !implied && /^<\w+\s+[^\s=/>][^=]*$/.test(typed()) && name !== "dropped";
      const isMarkup =
        name && !isProse && (!inCode || INLINE_TAGS.has(name) || /^(br|span|p)$/.test(tag));
      const element = { name: name ?? tag, attributes, children: [] };
      if (!isMarkup) {
        if (!implied) addAsTyped();
        open.push({ into, depth, inCode, literal: true });
      } else if (name === "unwrapped" || name === "cell" || depth >= MAX_DEPTH) {
        if (name === "cell") addText(" ");
        open.push({ into, depth, inCode, literal: false });
      } else {
        if (name !== "dropped") into.children.push(element);
        const isCode = inCode || name === "code" || name === "pre";
        open.push({ into: element, depth: depth + 1, inCode: isCode, literal: false });
      }
    },
    onclosetag(_tag, implied) {
      if (open.pop()?.literal && !implied) addAsTyped();
    },
    // An entity can spell a control character too.
    ontext: (text) => addText(text.length === 1 ? printable(text) : text),
    onprocessinginstruction: addAsTyped,
    oncomment() {
      if (current().inCode) addAsTyped();
    },
  });
  parser.end(source);
  return root.children;
}
