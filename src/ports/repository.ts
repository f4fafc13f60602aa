export interface FileWrite {
  file: string;
  text: string;
  /** As it was read. None, for a new file. */
  version: string | undefined;
}

export interface Repository {
  /** As the checks call it. */
  name: string;
  /** Gives nothing for a file that is not there, or not to be seen. Any other failure throws. */
  read: (file: string) => Promise<{ bytes: Uint8Array; version: string } | undefined>;
  /** Throws if the repository is not to be seen. A write would fail then too. */
  confirmVisible?: () => Promise<void>;
  /** Makes one commit, if each file is still at its version. */
  write: (files: [FileWrite, ...FileWrite[]], message: string) => Promise<void>;
  list(): Promise<string[]>;
  /** Throws if a commit would be refused, as far as it can tell without a write unless it may `tryWrite`. */
  check(options: { tryWrite: boolean }): Promise<{ summary: string; caution?: string }>;
  /** When the right to commit runs out, if it does. */
  expiry?: () => Promise<number | undefined>;
}
