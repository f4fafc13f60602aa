import { createHash } from "node:crypto";
import { existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import * as v from "valibot";
import { decodeText } from "../base/encodings.ts";
import { readIfThere, readRequired, repositoryRoot } from "../base/files.ts";
import { Problem } from "../base/problem.ts";
import { SavedSchema, type Saved } from "../store/saved.ts";

/*
 * A backup is a file of JSON lines: a header, a line for each record, and a last line with a hash of the others.
 * It is a stored format. A later release must go on reading it.
 */

const FORMAT = 1;

const HeaderSchema = v.object({
  postbagBackup: v.number(),
  site: v.string(),
  date: v.string(),
  /** The keys of the site's posts, by which a restore knows the site at another address. */
  posts: v.array(v.string()),
});

export type Backup = Omit<v.InferOutput<typeof HeaderSchema>, "postbagBackup"> & {
  records: Saved[];
};

/** Throws unless the file may hold a backup: it is outside any repository, and is no other file. */
export function requirePlaceForBackup(file: string): void {
  requireOutsideRepository(file);
  const present = readIfThere(file);
  if (present?.length && !decodeText(present).startsWith('{"postbagBackup":'))
    throw new Problem(`${file} is there already, and is no backup. It was left as it is.`);
}

function requireOutsideRepository(file: string): void {
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
    throw new Problem(`${file} is a folder. Name a file.`);
  const folder = dirname(existsSync(file) ? realpathSync(file) : resolve(file));
  if (!existsSync(folder)) throw new Problem(`There is no folder ${folder}.`);
  const root = repositoryRoot(realpathSync(folder));
  if (!existsSync(join(root, ".git"))) return;
  throw new Problem(
    `${file} is inside the repository ${root}, where readers' addresses could be committed. Keep a backup outside it.`,
  );
}

/** Writes the file so that only its owner can read it. An older backup is replaced only by a whole one. */
export function writeBackup(file: string, { records, ...header }: Backup): void {
  const lines = [{ postbagBackup: FORMAT, ...header }, ...records].map((line) =>
    JSON.stringify(line),
  );
  const text = [...lines, JSON.stringify({ sha256: hashOfLines(lines) }), ""].join("\n");
  const draft = join(dirname(file), `.${basename(file)}.draft`);
  rmSync(draft, { force: true });
  writeFileSync(draft, text, { mode: 0o600, flag: "wx", flush: true });
  renameSync(draft, file);
}

/** Reads and checks the whole file. */
export function readBackup(file: string): Backup {
  if (existsSync(file)) requireOutsideRepository(file);
  return readRequired(file, parseBackup);
}

function parseBackup(text: string): Backup {
  const lines = text.split(/[\r\n]+/).filter((line) => line.trim());
  const version = parseLine(v.object({ postbagBackup: v.number() }), lines[0])?.postbagBackup;
  if (version === undefined) throw new Error("it is not a file that postbag backup has written.");
  if (version !== FORMAT) throw new Error("a newer Postbag has written it. Upgrade this one.");
  const sha256 = parseLine(v.object({ sha256: v.string() }), lines.pop())?.sha256;
  if (!sha256) throw new Error("its end is missing. It may have been cut short in copying.");
  const header = parseLine(HeaderSchema, lines[0]);
  if (!header || sha256 !== hashOfLines(lines))
    throw new Error("it has been changed or damaged since it was written.");
  return {
    ...header,
    records: lines.slice(1).map((line) => v.parse(SavedSchema, JSON.parse(line))),
  };
}

function parseLine<T>(schema: v.GenericSchema<unknown, T>, line = ""): T | undefined {
  try {
    return v.parse(schema, JSON.parse(line));
  } catch {
    return undefined;
  }
}

function hashOfLines(lines: string[]): string {
  return lines.reduce((hash, line) => hash.update(`${line}\n`), createHash("sha256")).digest("hex");
}
