import { decodeHTML } from "entities/decode";
import escapeHtml from "escape-html";
import type { ParsedCode, TokenType } from "sugar-high/core";
import { textOf } from "../base/json.ts";

type Parse = (code: string) => ParsedCode;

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

/** Some text takes the library quadratic time, so it gets no more than this at once. */
const MAX_AT_ONCE = 2000;

const BLOCK = /<pre><code class="language-([\w+#.-]{1,30})">([^<]*)<\/code><\/pre>/g;

/** Names that readers use, and the library lacks. */
const ALIASES: Partial<Record<string, string>> = {
  console: "shell",
  mjs: "js",
  cjs: "js",
  kt: "kotlin",
  rb: "ruby",
};

/** In these, a # inside a word begins no comment: it is part of an address, or of $#. */
const COMMENTS_AFTER_A_SPACE = new Set(["shell", "yaml", "dockerfile"]);

function startsComment(character: string, _next: string, index: number, code: string): boolean {
  return character === "#" && !code[index - 1]?.trim();
}

/** Gives what colours the code in safe HTML. The library is loaded here, since most threads have none. */
export async function loadHighlighter(): Promise<(html: string) => string> {
  const [{ parse }, { lang, languages }] = await Promise.all([
    import("sugar-high/core"),
    import("sugar-high/lang"),
  ]);
  function parserFor(name: string): Parse | undefined {
    const id = lang(name) ?? lang(textOf(ALIASES[name.toLowerCase()]));
    const config = languages.find((one) => one.id === id && id !== "plaintext")?.config;
    const mended = COMMENTS_AFTER_A_SPACE.has(id ?? "") && { onCommentStart: startsComment };
    return config && ((code) => parse(code, { ...config, ...mended }));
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

function runsOf(code: string, parse: Parse): Run[] {
  const runs: Run[] = [];
  for (const part of partsOf(code)) {
    for (const { text, kind } of colouredPart(part, parse)) {
      const last = runs.at(-1);
      const joined = last && (last.kind === kind ? text : continuationOf(last.text, text));
      if (joined) last.text += joined;
      if (joined !== text) runs.push({ text: text.slice(joined?.length), kind });
    }
  }
  return runs;
}

/** One emoji or accented letter can be several code units, so the colour changes only at ASCII. */
function continuationOf(before: string, text: string): string {
  const pattern = /\P{ASCII}/u.test(before.slice(-1)) ? /^\P{ASCII}*/u : /^\p{M}*/u;
  return pattern.exec(text)?.[0] ?? "";
}

/** Cut where a string or a comment is least likely to be open. */
function* partsOf(code: string): Iterable<string> {
  for (let start = 0; start < code.length;) {
    let part = code.slice(start, start + MAX_AT_ONCE);
    if (start + part.length < code.length) {
      const cuts = ["\n\n", "\n", " "].map((gap) => part.lastIndexOf(gap) + gap.length);
      part = part.slice(
        0,
        cuts.find((cut) => cut > MAX_AT_ONCE / 2),
      );
    }
    start += part.length;
    yield part;
  }
}

function colouredPart(part: string, parse: Parse): Run[] {
  const runs = parse(part).lines.flatMap(({ tokens, annotations }, index): Run[] => {
    const ofLine = annotations.map((name) => LINES_OF_A_DIFF[name]).find(Boolean);
    const onLine = tokens.map(({ type, value }) => ({
      text: value,
      kind: ofLine ?? CSS_CLASSES[type],
    }));
    return index > 0 ? [{ text: "\n" }, ...onLine] : onLine;
  });
  const length = runs.reduce((sum, { text }) => sum + text.length, 0);
  const isWhole = runs.map(({ text }) => text).join("") === part.slice(0, length);
  // The library may leave out a last line break. Whatever else it does, no character may change.
  return isWhole
    ? [...runs, { text: part.slice(length) }].filter(({ text }) => text)
    : [{ text: part }];
}
