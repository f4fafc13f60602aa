export interface FileWrite {
  file: string;
  text: string;
  /** The version that `read` returned for the file, or undefined for a new file. */
  version: string | undefined;
}

export interface HistoryQuery {
  /** If given, only the commits that have changed this file count. */
  file?: string;
  since?: number;
  max: number;
}

/** The site's git repository, which holds the published comments. It is on GitHub or in a local checkout. */
export interface Repository {
  /** The name under which the checks report on it, such as "GitHub". */
  name: string;
  /** Returns undefined if the file is missing, or if the token cannot see it. Any other failure throws. */
  read: (file: string) => Promise<{ bytes: Uint8Array; version: string } | undefined>;
  /** Throws if the token cannot see the repository. A write would then fail too. */
  confirmVisible?: () => Promise<void>;
  /** Makes one commit, if each file is still at its version. */
  write: (files: [FileWrite, ...FileWrite[]], message: string) => Promise<void>;
  list(): Promise<string[]>;
  /** Returns the messages of the branch's newest commits. */
  history: (query: HistoryQuery) => Promise<string[]>;
  /** Throws if a commit would be refused. Without `tryWrite` it only reads, and so may miss a refusal. */
  check(options: { tryWrite: boolean }): Promise<{ summary: string; caution?: string }>;
  /** Returns the time at which the access token expires, if it does. */
  expiry?: () => Promise<number | undefined>;
}
