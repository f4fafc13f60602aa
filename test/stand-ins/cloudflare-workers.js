/** What `cloudflare:workers` gives. The installed tests use the real runtime instead. */
export class DurableObject {
  constructor(ctx, env) {
    Object.assign(this, { ctx, env });
  }
}
