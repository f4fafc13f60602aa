import sax from "sax";
import { markedEncoding } from "../../base/encodings.ts";

export interface XmlElement {
  name: string;
  attributes: Record<string, unknown>;
  line: number;
  text: string;
  children: XmlElement[];
}

export function child(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((one) => one.name === name);
}

export function textIn(element: XmlElement | undefined, name: string): string {
  return child(element, name)?.text.trim() ?? "";
}

export interface XmlReader {
  /** The depth of the records, which are the elements to pass to `onRecord`. The root is at depth 1. */
  depth: number;
  onRecord: (record: XmlElement) => void;
  /** Normalises an element's name. It is given the root's attributes, which declare the namespaces. */
  rename?: (name: string, rootAttributes: Record<string, unknown>) => string;
}

const CHUNK_BYTES = 64 * 1024;
const MAX_DEPTH = 100;

/**
 * Parses XML and passes on one record at a time, so that no tree of the whole file is built. sax never
 * reads a DTD: an entity declared in one is an error, so nothing is fetched and nothing expands.
 */
export function readXml(bytes: Buffer, { depth, onRecord, rename }: XmlReader): void {
  const parser = sax.parser(true);
  const stack: XmlElement[] = [];
  const fail = (cause: string): never => {
    throw new Error(`line ${parser.line + 1}: ${cause}`);
  };
  parser.onerror = ({ message }) =>
    fail(`it is not well-formed XML (${message.split("\n")[0] ?? ""})`);
  parser.onopentag = ({ name: tagName, attributes }) => {
    const name = rename?.(tagName, stack[0]?.attributes ?? {}) ?? tagName;
    const element = { name, attributes, line: parser.line + 1, text: "", children: [] };
    // Only elements inside a record are attached to their parents.
    if (stack.length >= depth) stack.at(-1)?.children.push(element);
    if (stack.push(element) > MAX_DEPTH) fail("its elements are nested too deeply");
  };
  parser.ontext = parser.oncdata = (text) => {
    const element = stack.at(-1);
    if (element && stack.length >= depth) element.text += text;
  };
  parser.onclosetag = () => {
    const element = stack.pop();
    if (element && stack.length === depth - 1) onRecord(element);
  };

  const encoding = encodingOf(bytes);
  const decoder = new TextDecoder(encoding, { fatal: true });
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    const chunk = bytes.subarray(start, start + CHUNK_BYTES);
    let text;
    try {
      text = decoder.decode(chunk, { stream: true });
    } catch {
      // Counts the lines before the first invalid byte, which a lenient decoder turns into U+FFFD.
      // One at the very start is passed over, since the chunk may begin in the middle of a character.
      const [validText = ""] = new TextDecoder(encoding).decode(chunk).split(/(?!^)\ufffd/);
      parser.line += validText.split("\n").length - 1;
      const cause = `it is not valid ${encoding.toUpperCase()} text`;
      return fail(`${cause}. Save it as UTF-8, or declare its encoding`);
    }
    parser.write(text);
  }
  parser.close();
}

/** Detects the encoding. A declared UTF-16 is ignored, since an editor may have saved the file as UTF-8. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.toString("latin1", 0, 200);
  const declared = /^\s*<\?xml[^>]*encoding=["'](?!utf-?(?:16|8))([\w-]+)/i.exec(start);
  return markedEncoding(bytes) ?? declared?.[1] ?? "utf-8";
}
