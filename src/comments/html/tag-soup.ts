import { Parser } from "htmlparser2";
import { printable } from "../../base/text.ts";
import { escapeTypedTags } from "../markdown/typed-tags.ts";
import { BLOCK_TAGS, INLINE_TAGS } from "./safe-html.ts";

export type Node = string | Element;

export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  children: Node[];
}

/** Is told what could not be kept, in words that fit after “3 comments lost”. */
export type OnLoss = (what: string) => void;

const MAX_DEPTH = 12;

const as = (name: string, tags: string): [string, string][] =>
  tags.split(" ").map((tag) => [tag, name]);

/** What each HTML element becomes. Any other "tag", such as `<vector>`, was meant as text. */
const MEANINGS = new Map([
  ...[...BLOCK_TAGS, ...INLINE_TAGS, "li", "br", "img", "q", "tr"].flatMap((tag) => as(tag, tag)),
  ...as("s", "del strike"),
  ...as("code", "tt kbd samp"),
  ...as("em", "cite var dfn"),
  ...as("abbr", "abbr acronym"),
  ...as("heading", "h1 h2 h3 h4 h5 h6"),
  ...as("p", "div section article aside header footer address center figure figcaption hr"),
  ...as("p", "main nav table dl dt dd caption details summary"),
  ...as("cell", "td th"),
  ...as("media", "iframe object embed video audio source"),
  ...as("unwrapped", "span font small big ins mark time label button wbr spoiler nobr bdi o:p"),
  ...as("unwrapped", "thead tbody tfoot colgroup col html body form input picture g-emoji"),
  ...as("unwrapped", "param ruby rt rp math semantics annotation mrow mi mo mn mtext mspace"),
  ...as("unwrapped", "msup msub msubsup mfrac msqrt mover munder mstyle mtable mtr mtd"),
  ...as("drawing", "svg"),
  ...as("dropped", "script style"),
]);

/** A tree of the few elements that a comment can use. */
export function parseLooseHtml(untidy: string, onLoss?: OnLoss): Node[] {
  const root: Element = { name: "root", attributes: {}, children: [] };
  const top = { into: root, depth: 0 };
  const open: (typeof top)[] = [];
  const current = (): typeof top => open.at(-1) ?? top;

  const addText = (text: string): void => {
    const { children } = current().into;
    const last = children.at(-1);
    if (typeof last === "string") children[children.length - 1] = last + text;
    // A newline after <br> is the same line break, not a second one.
    else children.push(last?.name === "br" ? text.replace(/^[ \t]*\n/, "") : text);
  };

  const parser = new Parser({
    onopentag(tag, attributes) {
      const { into, depth } = current();
      const name = MEANINGS.get(tag) ?? "unwrapped";
      const element = { name, attributes, children: [] };
      if (tag === "input") addText("checked" in attributes ? "☑" : "☐");
      if (name === "dropped" || name === "drawing") {
        onLoss?.(name === "dropped" ? "a script or a style sheet" : "a drawing");
        open.push({ into: element, depth });
      } else if (name === "unwrapped" || (depth >= MAX_DEPTH && name !== "img")) {
        if (name !== "unwrapped") addText(" ");
        open.push({ into, depth });
      } else {
        into.children.push(element);
        open.push({ into: element, depth: depth + 1 });
      }
    },
    onclosetag(tag) {
      const isFlattened = open.pop()?.into === current().into;
      if (isFlattened && MEANINGS.get(tag) !== "unwrapped") addText(" ");
    },
    // An entity can spell a control character too.
    ontext: (text) => addText(text.length === 1 ? printable(text) : text),
    oncomment(text) {
      if (text.trim()) onLoss?.("a hidden <!-- note -->");
    },
  });
  const source = escapeTypedTags(printable(untidy), (name) => MEANINGS.has(name));
  // Inside an <iframe> the parser would read neither tags nor entities.
  parser.end(source.replace(/<(\/?)iframe/gi, "<$1object"));
  return root.children;
}
