import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { decodeText, markedEncoding } from "./encodings.ts";
import { readIfThere } from "./files.ts";
import { messageOf, Problem } from "./problem.ts";

/** Reads a file that a person wrote, and names it if that fails. Nothing, if it is not there. */
export function readOptional<T>(file: string, parse: (text: string) => T): T | undefined {
  try {
    const bytes = readIfThere(file);
    return bytes && parse(decodeText(bytes));
  } catch (error) {
    throw new Problem(`${file} cannot be used: ${messageOf(error)}`);
  }
}

export function readRequired<T>(file: string, parse: (text: string) => T): T {
  const value = readOptional(file, parse);
  if (value === undefined) throw new Problem(`There is no file ${file}.`);
  return value;
}

/** Of those that are there, in whatever encoding they are marked to have. */
export function textOfFiles(folder: string, files: string[]): string {
  return files
    .filter((file) => statSync(join(folder, file), { throwIfNoEntry: false })?.isFile())
    .map((file) => readFileSync(join(folder, file)))
    .map((bytes) => new TextDecoder(markedEncoding(bytes)).decode(bytes))
    .join("\n");
}
