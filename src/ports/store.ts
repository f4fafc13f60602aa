/** The private store. */
export interface Store {
  get(key: string): Promise<{ text: string; version: string } | undefined>;
  /** What this request last read or wrote there, where asking again would take a round trip. */
  lastSeen?: (key: string) => { text: string; version: string } | undefined;
  set(key: string, text: string): Promise<void>;
  /** Writes only if the key is still at that version, or with none, still missing. */
  replace(key: string, text: string, version: string | undefined): Promise<boolean>;
  delete(key: string): Promise<void>;
  /** Every key that begins so, sorted. */
  list(prefix: string): Promise<string[]>;
}
