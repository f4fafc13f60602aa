export interface BuiltSite {
  /** A JSON file that the last build wrote, or nothing if it wrote none. */
  read(path: string): Promise<unknown>;
  text(path: string): Promise<string | undefined>;
}
