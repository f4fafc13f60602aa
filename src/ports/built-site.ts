export interface BuiltSite {
  /** A JSON file that the last build wrote, or nothing if it wrote none. */
  read(path: string): Promise<unknown>;
  /** What is at an address that counts from the top of the domain, as a post's `url` does. */
  text?: (url: string) => Promise<string | undefined>;
}
