import * as fs from "node:fs";
import { decodeText, markedEncoding } from "./encodings.ts";
import { messageOf, Problem } from "./problem.ts";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { hasCode } from "./problem.ts";

/** With forward slashes on every system, as git and the store spell paths. */
export function relativePath(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, "/");
}

export function readIfThere(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

/** Whenever the process is killed, the file is either all old or all new. */
export function writeAtomically(
  file: string,
  content: string | Uint8Array,
  { flush = true } = {},
): void {
  renameSync(writeDraft(file, content, flush), file);
}

/** No file is replaced until all have been written, so a full disk changes nothing. */
export function writeAllOrNone<T>(files: Map<string, T>, format: (content: T) => string): void {
  const drafts: string[] = [];
  try {
    for (const [file, content] of files) drafts.push(writeDraft(file, format(content), false));
  } catch (error) {
    for (const draft of drafts) rmSync(draft);
    throw error;
  }
  for (const file of files.keys()) renameSync(draftOf(file), file);
}

function draftOf(file: string): string {
  return join(dirname(file), `.${basename(file)}.draft`);
}

function writeDraft(file: string, content: string | Uint8Array, flush: boolean): string {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(draftOf(file), content, { flush });
  return draftOf(file);
}

/** Sorted, with forward slashes. Leaves out node_modules and all that begins with a dot. */
export function filesUnder(folder: string, prefix = ""): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true })
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) =>
      entry.isDirectory() ? filesUnder(folder, `${prefix}${entry.name}/`) : prefix + entry.name,
    );
}

/** The top of the repository that holds this folder, or the folder itself if none does. */
export function repositoryRoot(folder: string): string {
  for (let here = resolve(folder); ; here = dirname(here)) {
    if (existsSync(join(here, ".git"))) return here;
    if (dirname(here) === here) return resolve(folder);
  }
}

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
    .filter((file) => fs.statSync(join(folder, file), { throwIfNoEntry: false })?.isFile())
    .map((file) => readFileSync(join(folder, file)))
    .map((bytes) => new TextDecoder(markedEncoding(bytes)).decode(bytes))
    .join("\n");
}
