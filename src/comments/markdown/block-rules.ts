import type { MarkdownIt, StateBlock, StateCore, Token } from "markdown-it";

/* A markdown-it plugin for commenters who do not know CommonMark, and whom its block rules would surprise. */

/** What site generators allow after a code fence's language: a file's name, and lines to mark or to number. */
const TITLE = / (?:title|file|filename)="([^"`]+)"/;
const LINE_MARKS = / ?\{[\d ,-]+\}| showLineNumbers| (?:hl_lines|linenums)="[\d ,-]+"/g;
const LANGUAGE = /^[\w+#.-]{1,30}$/;
/** Lines that only look like a fence or a list item: tildes around words, or a number such as 1999. or 007. */
const ONLY_LOOKS_LIKE_A_BLOCK = /^(~{3,}[^~]+~|~{3,}\s*[^~\s]+\s+\S|(\d{4,}|0\d+)[.)])/;

type BlockRule = (state: StateBlock, line: number, end: number, silent: boolean) => boolean;

export function blocksAsMeant({ block, core }: MarkdownIt): void {
  // A line that only looks like a block goes straight to the paragraph rule, which is markdown-it's last.
  const paragraphRule = block.ruler.getRules("").at(-1);
  block.ruler.before("fence", "prose", (state, line, end, silent) => {
    if (!ONLY_LOOKS_LIKE_A_BLOCK.test(textOn(state, line))) return false;
    return paragraphRule?.(state, line, end, silent) ?? false;
  });
  // A line with no ">" ends a quote, and a line with no indent ends a list item. These two rules parse nothing.
  // They only answer when markdown-it asks, with `silent` set, whether a line ends a block named in `alt`.
  const endsQuote: BlockRule = (_state, _line, _end, silent) => silent;
  const endsItem: BlockRule = ({ sCount: indents, blkIndent: itemIndent }, line, _end, silent) =>
    silent && (indents[line] ?? 0) < Math.min(1, itemIndent);
  block.ruler.before("paragraph", "end_of_quote", endsQuote, { alt: ["blockquote"] });
  block.ruler.before("paragraph", "end_of_item", endsItem, { alt: ["paragraph"] });
  core.ruler.after("block", "words_after_fence", keepWordsAfterFence);
  core.ruler.after("block", "typed_numbers", keepTypedNumbers);
}

/** Returns a line's text without its indentation. */
export function textOn({ src, bMarks, tShift, eMarks }: StateBlock, line: number): string {
  return src.slice((bMarks[line] ?? 0) + (tShift[line] ?? 0), eMarks[line]);
}

/** Keeps the words after a fence's backticks as code, unless they look like a language and code follows. */
function keepWordsAfterFence(state: StateCore): void {
  state.tokens = state.tokens.flatMap((token) => {
    if (token.type !== "fence") return token;
    const words = token.info.trim();
    const language = words.replace(TITLE, "").replace(LINE_MARKS, "");
    const isLanguage = LANGUAGE.test(language) && token.content.trim() !== "";
    token.info = isLanguage ? language : "";
    if (words && !isLanguage) token.content = `${words}\n${token.content}`;
    if (!token.content.trim()) token.content = `${token.markup}\n`;
    const title = isLanguage && TITLE.exec(words)?.[1];
    return title ? [...paragraphOf(state, `\`${title}\``), token] : token;
  });
}

function paragraphOf({ Token }: StateCore, content: string): Token[] {
  return [
    Object.assign(new Token("paragraph_open", "p", 1), { block: true }),
    Object.assign(new Token("inline", "", 0), { content, children: [] }),
    Object.assign(new Token("paragraph_close", "p", -1), { block: true }),
  ];
}

/** Finds the list items whose number does not follow the one before. An item's `info` is its typed number. */
function itemsOutOfSequence(tokens: Token[]): Set<Token> {
  const itemsByLevel = new Map<number, Token[]>();
  const outOfSequence = new Set<Token>();
  for (const token of tokens) {
    // Lists can be nested. A list's items are one level deeper than the list itself.
    if (token.type === "ordered_list_open") itemsByLevel.set(token.level + 1, []);
    if (token.type === "list_item_open" && token.info) itemsByLevel.get(token.level)?.push(token);
    if (token.type !== "ordered_list_close") continue;
    const items = itemsByLevel.get(token.level + 1) ?? [];
    if (items.every(({ info }) => info === "1")) continue;
    items.forEach((item, index) => {
      const previous = items[index - 1];
      if (previous && Number(item.info) !== Number(previous.info) + 1) outOfSequence.add(item);
    });
  }
  return outOfSequence;
}

/** Keeps a list's numbers as typed, by starting a new list where they jump. A list of all ones counts up. */
function keepTypedNumbers(state: StateCore): void {
  const listStarters = itemsOutOfSequence(state.tokens);
  state.tokens = state.tokens.flatMap((token) => {
    if (!listStarters.has(token)) return token;
    const close = new state.Token("ordered_list_close", "ol", -1);
    const open = new state.Token("ordered_list_open", "ol", 1);
    open.attrSet("start", Number(token.info));
    close.block = open.block = true;
    return [close, open, token];
  });
}
