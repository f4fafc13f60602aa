import * as fs from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { decodeText, markedEncoding } from "./encodings.ts";
import { hasCode, messageOf, Problem } from "./problem.ts";

/** Returns a relative path with forward slashes on every system, as git and the store spell paths. */
export function relativePath(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, "/");
}

export function readIfThere(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

/** Writes a draft and renames it, so that the file is all old or all new even if the process is killed. */
export function writeAtomically(
  file: string,
  content: string | Uint8Array,
  { flush = true } = {},
): void {
  fs.renameSync(writeDraft(file, content, flush), file);
}

/** Writes several files. None is replaced until all drafts are written, so a full disk changes nothing. */
export function writeAllOrNone<T>(files: Map<string, T>, format: (content: T) => string): void {
  const drafts: string[] = [];
  try {
    for (const [file, content] of files) drafts.push(writeDraft(file, format(content), false));
  } catch (error) {
    for (const draft of drafts) fs.rmSync(draft);
    throw error;
  }
  for (const file of files.keys()) fs.renameSync(draftPathOf(file), file);
}

function draftPathOf(file: string): string {
  return join(dirname(file), `.${basename(file)}.draft`);
}

function writeDraft(file: string, content: string | Uint8Array, flush: boolean): string {
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(draftPathOf(file), content, { flush });
  return draftPathOf(file);
}

/** Lists files recursively, as sorted relative paths with forward slashes. Skips node_modules and dotfiles. */
export function filesUnder(folder: string, prefix = ""): string[] {
  const entries = fs.readdirSync(join(folder, prefix), { withFileTypes: true });
  return entries
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) =>
      entry.isDirectory() ? filesUnder(folder, `${prefix}${entry.name}/`) : prefix + entry.name,
    );
}

/** The flags with which `git ls-files` lists a checkout's files, committed or not, except those that it ignores. */
export const TRACKED_OR_NEW = ["--cached", "--others", "--exclude-standard", "--deduplicate"];

/** Returns the root of the git repository that holds this folder, or the folder itself if none does. */
export function repositoryRoot(folder: string): string {
  for (let here = resolve(folder); ; here = dirname(here)) {
    if (fs.existsSync(join(here, ".git"))) return here;
    if (dirname(here) === here) return resolve(folder);
  }
}

/** Reads and parses a text file, and names the file in any error. Returns undefined if it is missing. */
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

/** Joins the text of the files that exist, each decoded in the encoding that its first bytes show. */
export function textOfFiles(folder: string, files: string[]): string {
  return files
    .filter((file) => fs.statSync(join(folder, file), { throwIfNoEntry: false })?.isFile())
    .map((file) => fs.readFileSync(join(folder, file)))
    .map((bytes) => new TextDecoder(markedEncoding(bytes)).decode(bytes))
    .join("\n");
}
