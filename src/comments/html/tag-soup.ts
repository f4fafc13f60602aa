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

/** A callback for each thing that could not be kept, named in words that fit after “3 comments lost”. */
export type OnLoss = (what: string) => void;

const MAX_DEPTH = 12;
const UNCHANGED_TAGS = [...BLOCK_TAGS, ...INLINE_TAGS, "li", "br", "img", "q", "tr"];

const mapTo = (name: string, tags: string): [string, string][] =>
  tags.split(" ").map((tag) => [tag, name]);

// Each HTML element's name in the tree. Any other "tag", such as `<vector>`, was meant as text. An "unwrapped"
// element leaves only its content in the tree, and a "drawing" or a "dropped" one leaves nothing.
const TREE_NAMES = new Map([
  ...UNCHANGED_TAGS.flatMap((tag) => mapTo(tag, tag)),
  ...mapTo("s", "del strike"),
  ...mapTo("code", "tt kbd samp"),
  ...mapTo("em", "cite var dfn"),
  ...mapTo("abbr", "abbr acronym"),
  ...mapTo("heading", "h1 h2 h3 h4 h5 h6"),
  ...mapTo("p", "div section article aside header footer address center figure figcaption hr"),
  ...mapTo("p", "main nav table dl dt dd caption details summary"),
  ...mapTo("cell", "td th"),
  ...mapTo("media", "iframe object embed video audio source"),
  ...mapTo("unwrapped", "span font small big ins mark time label button wbr spoiler nobr bdi o:p"),
  ...mapTo("unwrapped", "thead tbody tfoot colgroup col html body form input picture g-emoji"),
  ...mapTo("unwrapped", "param ruby rt rp math semantics annotation mrow mi mo mn mtext mspace"),
  ...mapTo("unwrapped", "msup msub msubsup mfrac msqrt mover munder mstyle mtable mtr mtd"),
  ...mapTo("drawing", "svg"),
  ...mapTo("dropped", "script style"),
]);

/** Parses any HTML into a tree of the few elements that a comment can use, for the sanitiser to render. */
export function parseLooseHtml(untidy: string, onLoss?: OnLoss): Node[] {
  const root: Element = { name: "root", attributes: {}, children: [] };
  const rootTarget = { parent: root, depth: 0 };
  // A stack with a target for each open tag: the element that takes the tag's content, and that element's depth.
  const targets: (typeof rootTarget)[] = [];
  const currentTarget = (): typeof rootTarget => targets.at(-1) ?? rootTarget;

  const addText = (text: string): void => {
    const { children } = currentTarget().parent;
    const last = children.at(-1);
    if (typeof last === "string") children[children.length - 1] = last + text;
    // A newline after <br> is the same line break, not a second one.
    else children.push(last?.name === "br" ? text.replace(/^[ \t]*\n/, "") : text);
  };

  const parser = new Parser({
    onopentag(tag, attributes) {
      const { parent, depth } = currentTarget();
      const name = TREE_NAMES.get(tag) ?? "unwrapped";
      const element = { name, attributes, children: [] };
      const isTooDeep = depth >= MAX_DEPTH && name !== "img";
      if (tag === "input") addText("checked" in attributes ? "☑" : "☐");
      if (name === "dropped" || name === "drawing") {
        // The element is not attached to the tree, so its content is lost with it.
        onLoss?.(name === "dropped" ? "a script or a style sheet" : "a drawing");
        targets.push({ parent: element, depth });
      } else if (name === "unwrapped" || isTooDeep) {
        // The parent takes the content. A tag that is too deep leaves a space at each end, to keep words apart.
        if (name !== "unwrapped") addText(" ");
        targets.push({ parent, depth });
      } else {
        parent.children.push(element);
        targets.push({ parent: element, depth: depth + 1 });
      }
    },
    onclosetag(tag) {
      const closedTarget = targets.pop();
      const parentTookContent = closedTarget?.parent === currentTarget().parent;
      if (parentTookContent && TREE_NAMES.get(tag) !== "unwrapped") addText(" ");
    },
    // A decoded entity arrives as a text of its own, and may be a control character, which `printable` removes.
    ontext: (text) => addText(text.length === 1 ? printable(text) : text),
    oncomment(text) {
      if (text.trim()) onLoss?.("a hidden <!-- note -->");
    },
  });
  const source = escapeTypedTags(printable(untidy), (name) => TREE_NAMES.has(name));
  // Inside an <iframe> the parser would read neither tags nor entities.
  parser.end(source.replace(/<(\/?)iframe/gi, "<$1object"));
  return root.children;
}
