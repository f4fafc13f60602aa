import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export type Query = (sql: string) => unknown[];

export function isSqlite(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 16) === "SQLite format 3\0";
}

export function hasTables(query: Query, ...names: string[]): boolean {
  const has = (name: string): boolean =>
    query(`SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = '${name}'`).length > 0;
  return names.every(has);
}

/**
 * Runs `read` on a copy of a database, since opening one writes beside it, and a server may be using it.
 * `files` is keyed by suffix: "" for the database, and "-wal" or "-journal" for its latest changes.
 */
export async function withDatabase<T>(
  files: Map<string, Buffer>,
  read: (query: Query) => T,
): Promise<T> {
  const { default: sqlite } = await import("node-sqlite3-wasm");
  const folder = mkdtempSync(join(tmpdir(), "postbag-"));
  try {
    for (const [suffix, bytes] of files) writeFileSync(join(folder, `copy${suffix}`), bytes);
    const database = new sqlite.Database(join(folder, "copy"));
    try {
      // WebAssembly has no shared memory, and without that SQLite reads a write-ahead log only in this mode.
      database.exec("PRAGMA locking_mode = EXCLUSIVE");
      return read((sql) => database.all(sql));
    } finally {
      database.close();
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
