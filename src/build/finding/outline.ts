import { Parser } from "htmlparser2";
import { addToGroup } from "../../base/maps.ts";

/** An element that could hold a post's text. */
export interface Box {
  /** The simple selectors that match the element, the most specific first. */
  selectors: string[];
  /** The length of the text in it, without links, code and navigation. */
  prose: number;
  depth: number;
  /** The offset of its end tag, or of its `<footer>` if no prose follows that. */
  end: number;
}

/** A summary of a built page, used to guess whether it is a post and where its text ends. */
export interface Outline {
  /** In the order of their end tags, so an inner element comes before its ancestors. */
  boxes: Box[];
  /** The values of its `<meta>` tags and its microdata, by name. */
  meta: Map<string, string[]>;
  /** The dates in its JSON-LD (`published`) and in its first dated `<time>` element (`shown`). */
  dates: { published?: string; shown?: string };
  /** The texts of its links to tags' pages. */
  tagLinks: string[];
  /** The framework that will take over the whole page in the browser. */
  hydratedBy?: "React" | "Vue";
}

interface OpenBox {
  selectors: string[];
  depth: number;
  proseBefore: number;
  /** The offset of its last `<footer>` child, and the length of the page's prose up to there. */
  footer?: { offset: number; proseBefore: number };
}

const BOXES = new Set(["body", "main", "article", "section", "div", "td", "content"]);
const NOT_PROSE = new Set(
  "a script style pre nav aside header footer button select svg noscript template title".split(" "),
);

// The signs of each framework: its root element, written as a selector, or the start of the script with its data.
const REACT_SIGN =
  /^(#(___gatsby|__next|__docusaurus)$|\(self\.__next_f|window\.__(remix|reactRouter)Context)/;
const VUE_SIGN = /^(#__nuxt$|window\.__(VP_|VUEPRESS)|\[data-server-rendered)/;

export function outlineOf(page: string): Outline {
  const outline: Outline = { boxes: [], meta: new Map(), dates: {}, tagLinks: [] };
  const openBoxes: OpenBox[] = [];
  let [proseLength, depth, depthInNonProse] = [0, 0, 0];
  /** The kind of element that the parser is inside, where that matters for the text that comes next. */
  let within: "script" | "tagLink" | undefined;

  function noteHydration(sign: string): void {
    if (REACT_SIGN.test(sign)) outline.hydratedBy ??= "React";
    else if (VUE_SIGN.test(sign)) outline.hydratedBy ??= "Vue";
  }

  function onopentag(tag: string, attributes: Record<string, string | undefined>): void {
    if (NOT_PROSE.has(tag)) depthInNonProse++;
    const innermostBox = openBoxes.at(-1);
    if (tag === "footer" && innermostBox?.depth === depth)
      innermostBox.footer = { offset: parser.startIndex, proseBefore: proseLength };
    depth++;
    if (BOXES.has(tag))
      openBoxes.push({ selectors: selectorsOf(tag, attributes), depth, proseBefore: proseLength });
    noteMetadata(tag, attributes);
  }

  function noteMetadata(tag: string, attributes: Record<string, string | undefined>): void {
    const { id, href = "", rel, datetime, itemprop, content = datetime } = attributes;
    const metaName = tag === "meta" ? (attributes.property ?? attributes.name) : undefined;
    const name = itemprop ?? metaName;
    if (name && content) addToGroup(outline.meta, name.toLowerCase(), content);
    if (tag === "time") outline.dates.shown ??= datetime;
    if (tag === "script") within = "script";
    if (tag === "a" && (rel === "tag" || /(^|\/)tags?\/[^/]/.test(href))) {
      within = "tagLink";
      outline.tagLinks.push("");
    }
    if (tag === "div" && id) noteHydration(`#${id}`);
    if ("data-server-rendered" in attributes) noteHydration("[data-server-rendered]");
  }

  function ontext(text: string): void {
    if (depthInNonProse === 0) proseLength += text.trim().length;
    if (within === "tagLink") outline.tagLinks.push(`${outline.tagLinks.pop() ?? ""}${text}`);
    if (within !== "script") return;
    noteHydration(text);
    outline.dates.published ??= /"datePublished"\s*:\s*"([^"]+)/.exec(text)?.[1];
  }

  function onclosetag(tag: string): void {
    depth--;
    if (NOT_PROSE.has(tag)) depthInNonProse--;
    if (tag === "a" || tag === "script") within = undefined;
    const box = BOXES.has(tag) ? openBoxes.pop() : undefined;
    if (!box) return;
    const { selectors, proseBefore, footer } = box;
    const endsWithFooter = footer?.proseBefore === proseLength;
    const end = endsWithFooter ? footer.offset : Math.min(parser.startIndex, page.length);
    outline.boxes.push({ selectors, prose: proseLength - proseBefore, depth: box.depth, end });
  }

  const parser = new Parser({ onopentag, ontext, onclosetag });
  parser.end(page);
  if (outline.boxes.some(({ selectors }) => selectors.includes("body"))) return outline;
  // A page may leave out its <body> tag. The whole page then counts as that box.
  const end = page.search(/<\/html>\s*$|$/i);
  outline.boxes.push({ selectors: ["body"], prose: proseLength, depth, end });
  return outline;
}

function selectorsOf(tag: string, attributes: Record<string, string | undefined>): string[] {
  const isPlain = (name: string): boolean => /^[a-z_][\w-]*$/i.test(name);
  const { id = "", class: classes = "" } = attributes;
  const names = classes.split(/\s+/).filter(isPlain);
  const byClass = names.map((name) => `${tag}.${name}`);
  return [...(isPlain(id) ? [`${tag}#${id}`] : []), ...byClass, ...(tag === "div" ? [] : [tag])];
}
