export interface Answer {
  status: number;
  /** Missing if it was no JSON. */
  body: unknown;
}

/** Asks an API that needs no token. Follows no redirect, and throws if no whole answer comes. */
export type GetJson = (address: string) => Promise<Answer>;
