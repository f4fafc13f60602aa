import { decodeHTML } from "entities/decode";
import escapeHtml from "escape-html";
import type { ParsedCode, TokenType } from "sugar-high/core";
import { textOf } from "../base/json.ts";

type Parse = (code: string) => ParsedCode;

/** A stretch of code in one colour. Its CSS class is `postbag-<kind>`. Plain text has no `kind`. */
interface Run {
  text: string;
  kind?: string;
}

const KIND_BY_TOKEN: Partial<Record<TokenType, string>> = {
  keyword: "keyword",
  string: "string",
  class: "literal",
  property: "property",
  entity: "keyword",
  comment: "remark",
};

/** The added and removed lines of a diff borrow the colours of strings and literals. */
const KIND_BY_DIFF_LINE: Partial<Record<string, string>> = {
  "diff-add": "string",
  "diff-remove": "literal",
};

/** The most characters to parse at once, since the library takes quadratic time on some text. */
const MAX_CHUNK = 2000;

const CODE_BLOCK = /<pre><code class="language-([\w+#.-]{1,30})">([^<]*)<\/code><\/pre>/g;

/** Language names that commenters use and the library lacks. */
const ALIASES: Partial<Record<string, string>> = {
  console: "shell",
  mjs: "js",
  cjs: "js",
  kt: "kotlin",
  rb: "ruby",
};

/** In these languages, a # inside a word begins no comment: it is part of a URL, or of $#. */
const COMMENTS_AFTER_A_SPACE = new Set(["shell", "yaml", "dockerfile"]);

function startsComment(character: string, _next: string, index: number, code: string): boolean {
  return character === "#" && !code[index - 1]?.trim();
}

/** Returns a function that colours the code blocks in HTML. The library loads only now: code is rare. */
export async function loadHighlighter(): Promise<(html: string) => string> {
  const [{ parse }, { lang, languages }] = await Promise.all([
    import("sugar-high/core"),
    import("sugar-high/lang"),
  ]);
  function parserFor(name: string): Parse | undefined {
    const id = lang(name) ?? lang(textOf(ALIASES[name.toLowerCase()]));
    const config = languages.find((one) => one.id === id && id !== "plaintext")?.config;
    const overrides = COMMENTS_AFTER_A_SPACE.has(id ?? "") && { onCommentStart: startsComment };
    return config && ((code) => parse(code, { ...config, ...overrides }));
  }
  return (html) => highlight(html, parserFor);
}

function highlight(html: string, parserFor: (language: string) => Parse | undefined): string {
  return html.replace(CODE_BLOCK, (block, language: string, escaped: string) => {
    const parse = parserFor(language);
    if (!parse) return block;
    const spans = runsOf(decodeHTML(escaped), parse).map(({ text, kind }) =>
      kind ? `<span class="postbag-${kind}">${escapeHtml(text)}</span>` : escapeHtml(text),
    );
    // The language goes on a <span> so that a site's Prism skips the block. highlight.js skips `nohighlight`.
    return `<pre><code class="nohighlight"><span class="language-${language}">${spans.join("")}</span></code></pre>`;
  });
}

/** Splits code into coloured runs, and merges neighbours that have the same colour. */
function runsOf(code: string, parse: Parse): Run[] {
  const runs: Run[] = [];
  for (const { text, kind } of [...chunksOf(code)].flatMap((chunk) => colourChunk(chunk, parse))) {
    const previous = runs.at(-1);
    if (!previous) runs.push({ text, kind });
    else if (previous.kind === kind) previous.text += text;
    else {
      const carried = restOfCharacter(previous.text, text);
      previous.text += carried;
      if (carried !== text) runs.push({ text: text.slice(carried.length), kind });
    }
  }
  return runs;
}

/** Returns the start of `text` that may belong to an emoji or accented letter at the end of `before`. */
function restOfCharacter(before: string, text: string): string {
  // After an ASCII character, only accents can continue it. After any other, all that is not ASCII might.
  const pattern = /\P{ASCII}/u.test(before.slice(-1)) ? /^\P{ASCII}*/u : /^\p{M}*/u;
  return pattern.exec(text)?.[0] ?? "";
}

/** Splits code into chunks for the parser, cutting where a string or a comment is least likely to be open. */
function* chunksOf(code: string): Iterable<string> {
  for (let start = 0; start < code.length;) {
    let chunk = code.slice(start, start + MAX_CHUNK);
    if (start + chunk.length < code.length) {
      const cuts = ["\n\n", "\n", " "].map((gap) => chunk.lastIndexOf(gap) + gap.length);
      const end = cuts.find((cut) => cut > MAX_CHUNK / 2) ?? MAX_CHUNK;
      chunk = chunk.slice(0, end);
    }
    start += chunk.length;
    yield chunk;
  }
}

function colourChunk(chunk: string, parse: Parse): Run[] {
  const runs = parse(chunk).lines.flatMap(({ tokens, annotations }, index): Run[] => {
    const diffKind = annotations.map((name) => KIND_BY_DIFF_LINE[name]).find(Boolean);
    const kindOf = (type: TokenType): string | undefined => diffKind ?? KIND_BY_TOKEN[type];
    const line = tokens.map(({ type, value }) => ({ text: value, kind: kindOf(type) }));
    return index > 0 ? [{ text: "\n" }, ...line] : line;
  });
  // The library may drop a final line break. If it has changed anything else, the chunk is left uncoloured.
  const parsedText = runs.map(({ text }) => text).join("");
  if (!chunk.startsWith(parsedText)) return [{ text: chunk }];
  return [...runs, { text: chunk.slice(parsedText.length) }].filter(({ text }) => text);
}
