import { Parser } from "htmlparser2";
import { addToGroup, cached } from "../../base/maps.ts";
import { LinkedHeadings, type LinkedText } from "./linked-headings.ts";

/** An element that could hold a post's text. */
export interface Box {
  /** The simple selectors that match the element, the most specific first. */
  selectors: string[];
  /** The length of the text in it, without links, code and navigation. */
  prose: number;
  /** The length of the page's prose before it. */
  proseBefore: number;
  depth: number;
  /** The offset of its end tag, or of its footer if no prose follows that. */
  end: number;
}

/** A summary of a built page, used to guess whether it is a post and where its text ends. */
export interface Outline {
  /** In the order of their end tags, so an inner element comes before its ancestors. */
  boxes: Box[];
  /** The values of those `<meta>` tags and microdata that describe a post, by name. */
  meta: Map<string, string[]>;
  /** The dates in its JSON-LD (`published`) and in its first dated `<time>` element (`shown`). */
  dates: { published?: string; shown?: string };
  /** The texts of its links to tags' pages. */
  tagLinks: string[];
  /** The framework that will take over the whole page in the browser. */
  hydratedBy?: keyof typeof FRAMEWORK_SIGNS;
  /** The stretches of prose that stand under headings with a link. */
  linkedTexts: LinkedText[];
}

interface OpenBox {
  selectors: string[];
  depth: number;
  proseBefore: number;
  start: number;
  /** The offset of its last child that is a footer, and the length of the page's prose up to there. */
  footer?: { offset: number; proseBefore: number };
}

const BOXES = new Set(["body", "main", "article", "section", "div", "td", "content"]);
const NOT_PROSE = new Set(
  "a script style pre nav aside header footer button select svg noscript template title".split(" "),
);

const FOOTER = /[#.](site-|page-)?footer$/;
const POST_METADATA =
  /^(og:(title|type)|article:.*|keywords|(dc|dcterms)\.date|date(published)?)$/i;
/** The parser's time for an element grows with its depth. Browsers stop nesting at 512. */
const MAX_DEPTH = 5000;

/** The signs of each framework: its root element, written as a selector, or the start of the script with its data. */
const FRAMEWORK_SIGNS = {
  React:
    /^(#(___gatsby|__next|__docusaurus)$|\(self\.__next_f|window\.__(remix|reactRouter)Context)/,
  Vue: /^(#__nuxt$|window\.__(VP_|VUEPRESS)|\[data-server-rendered)/,
  Svelte: /^[\s{]*__sveltekit_/,
};
const FRAMEWORKS = ["React", "Vue", "Svelte"] as const;

/** Outlines a page. A site's pages share `knownSelectors`, so that like elements share one list. */
export function outlineOf(page: string, knownSelectors: Map<string, string[]>): Outline {
  const boxes: Box[] = [];
  const headings = new LinkedHeadings();
  const outline: Omit<Outline, "boxes"> = {
    meta: new Map(),
    dates: {},
    tagLinks: [],
    linkedTexts: headings.texts,
  };
  const openBoxes: OpenBox[] = [];
  let [proseLength, depth, depthInNonProse] = [0, 0, 0];
  /** The kind of element that the parser is inside, where that matters for the text that comes next. */
  let within: "script" | "tagLink" | undefined;

  function noteHydration(sign: string): void {
    outline.hydratedBy ??= FRAMEWORKS.find((name) => FRAMEWORK_SIGNS[name].test(sign));
  }

  function onopentag(tag: string, attributes: Record<string, string | undefined>): void {
    if (NOT_PROSE.has(tag)) depthInNonProse++;
    const innermostBox = openBoxes.at(-1);
    if (tag === "footer" && innermostBox?.depth === depth)
      innermostBox.footer = { offset: parser.startIndex, proseBefore: proseLength };
    depth++;
    if (depth > MAX_DEPTH) parser.pause();
    if (BOXES.has(tag)) {
      const selectors = sharedSelectors(tag, attributes, knownSelectors);
      openBoxes.push({ selectors, depth, proseBefore: proseLength, start: parser.startIndex });
    }
    headings.open(tag, attributes.href, proseLength);
    noteMetadata(tag, attributes);
  }

  function noteMetadata(tag: string, attributes: Record<string, string | undefined>): void {
    const { id, href = "", rel, datetime, itemprop, content = datetime } = attributes;
    const metaName = tag === "meta" ? (attributes.property ?? attributes.name) : undefined;
    const name = itemprop ?? metaName;
    if (name && content && POST_METADATA.test(name))
      addToGroup(outline.meta, name.toLowerCase(), content);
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
    headings.close(tag);
    if (NOT_PROSE.has(tag)) depthInNonProse--;
    if (tag === "a" || tag === "script") within = undefined;
    const box = BOXES.has(tag) ? openBoxes.pop() : undefined;
    if (!box) return;
    const { selectors, proseBefore, footer } = box;
    const endsWithFooter = footer?.proseBefore === proseLength;
    const end = endsWithFooter ? footer.offset : Math.min(parser.startIndex, page.length);
    boxes.push({ selectors, prose: proseLength - proseBefore, proseBefore, depth: box.depth, end });
    const parent = openBoxes.at(-1);
    if (parent?.depth === depth && selectors.some((selector) => FOOTER.test(selector)))
      parent.footer = { offset: box.start, proseBefore: proseLength };
  }

  const parser = new Parser({ onopentag, ontext, onclosetag });
  parser.end(page);
  if (!boxes.some(({ selectors }) => selectors.includes("body"))) {
    // A page may leave out its <body> tag. The whole page then counts as that box.
    const end = page.search(/(<\/body>\s*)?<\/html>\s*$|$/i);
    boxes.push({ selectors: ["body"], prose: proseLength, proseBefore: 0, depth, end });
  }
  // A part of a string keeps the whole page in memory, unless it is copied.
  return { ...structuredClone(outline), boxes };
}

function sharedSelectors(
  tag: string,
  attributes: Record<string, string | undefined>,
  known: Map<string, string[]>,
): string[] {
  const name = `${tag}#${attributes.id ?? ""} ${attributes.class ?? ""}`;
  return (
    known.get(name) ??
    cached(known, structuredClone(name), () => structuredClone(selectorsOf(tag, attributes)))
  );
}

function selectorsOf(tag: string, attributes: Record<string, string | undefined>): string[] {
  const isPlain = (name: string): boolean => /^[a-z_][\w-]*$/i.test(name);
  const { id = "", class: classes = "" } = attributes;
  const names = classes.split(/\s+/).filter(isPlain);
  const byClass = names.map((name) => `${tag}.${name}`);
  return [...(isPlain(id) ? [`${tag}#${id}`] : []), ...byClass, ...(tag === "div" ? [] : [tag])];
}
