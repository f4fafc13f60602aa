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
  /** How deep its records lie. The root is at depth 1. */
  depth: number;
  onRecord: (record: XmlElement) => void;
  /** Gives the reader's own spelling of an element's name. */
  rename?: (name: string, root: Record<string, unknown>) => string;
}

const CHUNK = 64 * 1024;
const DEEPEST = 100;

/**
 * Hands over one record at a time, so that memory does not grow with the file. sax never reads a
 * DTD: an entity declared in one is an error, so nothing is fetched and nothing expands.
 */
export function readXml(bytes: Buffer, { depth, onRecord, rename }: XmlReader): void {
  const parser = sax.parser(true);
  const open: XmlElement[] = [];
  const fail = (cause: string): never => {
    throw new Error(`line ${parser.line + 1}: ${cause}`);
  };
  parser.onerror = ({ message }) =>
    fail(`it is not well-formed XML (${message.split("\n")[0] ?? ""})`);
  parser.onopentag = ({ name, attributes }) => {
    const own = rename?.(name, open[0]?.attributes ?? {}) ?? name;
    const element = { name: own, attributes, line: parser.line + 1, text: "", children: [] };
    if (open.length >= depth) open.at(-1)?.children.push(element);
    if (open.push(element) > DEEPEST) fail("its elements are nested too deeply");
  };
  parser.ontext = parser.oncdata = (text) => {
    const element = open.at(-1);
    if (element && open.length >= depth) element.text += text;
  };
  parser.onclosetag = () => {
    const element = open.pop();
    if (element && open.length === depth - 1) onRecord(element);
  };

  const encoding = encodingOf(bytes);
  const decoder = new TextDecoder(encoding, { fatal: true });
  for (let start = 0; start < bytes.length; start += CHUNK) {
    const chunk = bytes.subarray(start, start + CHUNK);
    let text;
    try {
      text = decoder.decode(chunk, { stream: true });
    } catch {
      parser.line +=
        new TextDecoder(encoding)
          .decode(chunk)
          .split(/(?!^)\ufffd/)[0]
          ?.match(/\n/g)?.length ?? 0;
      return fail(
        `it is not valid ${encoding.toUpperCase()} text. Save it as UTF-8, or declare its encoding`,
      );
    }
    parser.write(text);
  }
  parser.close();
}

/** A file that an editor saved again can still declare the UTF-16 that it once was. */
function encodingOf(bytes: Buffer): string {
  const declared = /^\s*<\?xml[^>]*encoding=["'](?!utf-?(?:16|8))([\w-]+)/i.exec(
    bytes.toString("latin1", 0, 200),
  );
  return markedEncoding(bytes) ?? declared?.[1] ?? "utf-8";
}
