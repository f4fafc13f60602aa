/* The few parts of Cloudflare's runtime that Postbag uses. Its full types clash with those of Node.js. */

declare module "cloudflare:workers" {
  export interface Sql {
    exec(query: string, ...values: string[]): { toArray(): Record<string, unknown>[] };
  }

  export class DurableObject<Env> {
    constructor(ctx: unknown, env: Env);
    protected readonly ctx: { storage: { sql: Sql } };
    protected readonly env: Env;
  }
}
