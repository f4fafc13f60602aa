import { decodeHTML } from "entities/decode";
import escapeHtml from "escape-html";
import type { ParsedCode, TokenType } from "sugar-high/core";
import { textOf } from "../base/json.ts";

type Parse = (code: string) => ParsedCode;

/** A stretch of code in one colour. `kind` ends its CSS class, and is missing for plain text. */
interface Run {
  text: string;
  kind?: string;
}

const CSS_CLASSES: Partial<Record<TokenType, string>> = {
  keyword: "keyword",
  string: "string",
  class: "literal",
  property: "property",
  entity: "keyword",
  comment: "remark",
};

const LINES_OF_A_DIFF: Partial<Record<string, string>> = {
  "diff-add": "string",
  "diff-remove": "literal",
};

/** The most characters to parse at once, since the library takes quadratic time on some text. */
const MAX_CHUNK = 2000;

const BLOCK = /<pre><code class="language-([\w+#.-]{1,30})">([^<]*)<\/code><\/pre>/g;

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

/** Returns a function that highlights code blocks. The library loads only now: most threads have no code. */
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
  return html.replace(BLOCK, (block, language: string, escaped: string) => {
    const parse = parserFor(language);
    if (!parse) return block;
    const spans = runsOf(decodeHTML(escaped), parse).map(({ text, kind }) =>
      kind ? `<span class="postbag-${kind}">${escapeHtml(text)}</span>` : escapeHtml(text),
    );
    // Prism would redo a <code> that names a language, and highlight.js one without this class.
    return `<pre><code class="nohighlight"><span class="language-${language}">${spans.join("")}</span></code></pre>`;
  });
}

/** Splits code into coloured runs, and merges neighbours that have the same colour. */
function runsOf(code: string, parse: Parse): Run[] {
  const runs: Run[] = [];
  for (const chunk of chunksOf(code)) {
    for (const { text, kind } of colourChunk(chunk, parse)) {
      const last = runs.at(-1);
      // The start of this text that belongs to the previous run: all of it, if the colour is the same.
      const joined = last && (last.kind === kind ? text : continuationOf(last.text, text));
      if (joined) last.text += joined;
      if (joined !== text) runs.push({ text: text.slice(joined?.length), kind });
    }
  }
  return runs;
}

/** Returns the start of `text` that keeps the colour of `before`, so no emoji or accented letter is split. */
function continuationOf(before: string, text: string): string {
  const pattern = /\P{ASCII}/u.test(before.slice(-1)) ? /^\P{ASCII}*/u : /^\p{M}*/u;
  return pattern.exec(text)?.[0] ?? "";
}

/** Splits code into chunks for the parser, cutting where a string or a comment is least likely to be open. */
function* chunksOf(code: string): Iterable<string> {
  for (let start = 0; start < code.length;) {
    let chunk = code.slice(start, start + MAX_CHUNK);
    if (start + chunk.length < code.length) {
      const cuts = ["\n\n", "\n", " "].map((gap) => chunk.lastIndexOf(gap) + gap.length);
      const end = cuts.find((cut) => cut > MAX_CHUNK / 2);
      chunk = chunk.slice(0, end);
    }
    start += chunk.length;
    yield chunk;
  }
}

function colourChunk(chunk: string, parse: Parse): Run[] {
  const runs = parse(chunk).lines.flatMap(({ tokens, annotations }, index): Run[] => {
    const ofLine = annotations.map((name) => LINES_OF_A_DIFF[name]).find(Boolean);
    const onLine = tokens.map(({ type, value }) => ({
      text: value,
      kind: ofLine ?? CSS_CLASSES[type],
    }));
    return index > 0 ? [{ text: "\n" }, ...onLine] : onLine;
  });
  const length = runs.reduce((sum, { text }) => sum + text.length, 0);
  const isIntact = runs.map(({ text }) => text).join("") === chunk.slice(0, length);
  // The library may drop a final line break. If it has changed anything else, the chunk is left uncoloured.
  if (!isIntact) return [{ text: chunk }];
  return [...runs, { text: chunk.slice(length) }].filter(({ text }) => text);
}
