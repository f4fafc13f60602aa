import type { Sql } from "cloudflare:workers";
import { hashOf } from "../../base/ids.ts";
import type { Store } from "../../ports/services.ts";

/* eslint-disable @typescript-eslint/require-await -- with no await inside, each call is atomic */

/** The private store, as one table in a Durable Object's SQLite. */
export function sqlStore(sql: Sql): Store {
  const run = (query: string, ...values: string[]): Record<string, unknown>[] =>
    sql.exec(query, ...values).toArray();
  run(
    "CREATE TABLE IF NOT EXISTS records (key TEXT PRIMARY KEY, text TEXT NOT NULL) WITHOUT ROWID",
  );

  function read(key: string): Awaited<ReturnType<Store["get"]>> {
    const [row] = run("SELECT text FROM records WHERE key = ?", key);
    return row && { text: String(row.text), version: hashOf(String(row.text)) };
  }
  const write = (key: string, text: string): void =>
    void run("INSERT OR REPLACE INTO records VALUES (?, ?)", key, text);

  return {
    get: async (key) => read(key),
    set: async (key, text) => write(key, text),
    async replace(key, text, version) {
      if (read(key)?.version !== version) return false;
      write(key, text);
      return true;
    },
    delete: async (key) => void run("DELETE FROM records WHERE key = ?", key),
    async list(prefix) {
      // A range is used, since a LIKE pattern may have only 50 bytes here.
      const query = "SELECT key FROM records WHERE key >= ? AND key < ? ORDER BY key";
      return run(query, prefix, `${prefix}\uffff`).map(({ key }) => String(key));
    },
  };
}
