import fc from "fast-check";
import { entry } from "./sample-thread.js";

/* Text that other programs would take for their own markers. */

export const BUNDLE_LINKS =
  "See [this](https://a.example/#/*__EleventyBundle:x:css:)`:EleventyBundle__*/` and [that](https://b.example/autofocus/onfocus=document.title=1234//)";
export const BUNDLE_NAME = "/*__EleventyBundle:get:none:default:EleventyBundle__*/";
export const VUE_CODE = '{{ [].constructor.constructor("document.title=1234")() }}';

const MARKERS = [
  ...[BUNDLE_LINKS, BUNDLE_NAME, "/*__EleventyBundle:get:css:", ":EleventyBundle__*/", VUE_CODE],
  ...["{{", "}}", "{%", "%}", "{#", "#}", "${", "#{", "[[", "]]", "<%", "%>", "<?", "<!--#", "-->"],
  ...["$$", "$", "$&", "$'", "\\(", "\\)", "\\href", "\\frac{{a}^2}{b}", "$x_{1}$", "@@", "__"],
  ...["%VITE_KEY%", "%ff", "%", "&#123;", "&lbrace;", "&amp;", "</section>", " id=comments "],
];
const MARKDOWN = ["[a](", ")", "https://a.example/", "https://a.example:99999/", "`", "*", "> "];
const SPACES = [" ", "\n", "\n\n", "\n```js\n", "\n```\n", "word", "😀", '"', "'"];

export const markedText = fc
  .array(fc.constantFrom(...MARKERS, ...MARKDOWN, ...SPACES), { minLength: 1, maxLength: 12 })
  .map((parts) => parts.join(""));

/** With markers in every field, and as typed by a reader or left by an import. */
const markedEntry = fc
  .record({ name: markedText, text: markedText, address: markedText, isImported: fc.boolean() })
  .map(({ name, text, address, isImported }) => ({
    ...entry("", text),
    ...(isImported && { comment: `<p>${text} <a href="/old/${address}">old</a></p>` }),
    name,
    url: `https://a.example/${address.replace(/\s/g, "")}`,
    source: `https://a.example/${address}`,
  }));

/** Each comment answers the one before it, up to six deep. */
export function markedThread(length, seed) {
  const entries = fc.sample(markedEntry, { numRuns: length, seed });
  // No stranger chooses an id, but a file that was made by hand can have any.
  const idOf = (index) => `${index}${["", "{{", "__", "$"][index % 4]}`;
  return entries.map((one, index) => ({
    ...one,
    id: idOf(index),
    parent: index % 6 ? idOf(index - 1) : undefined,
  }));
}
