import { getRequestListener } from "@hono/node-server";
import { once } from "node:events";
import { createServer } from "node:http";

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Serves a Request → Response function on loopback. `Response.error()` drops the connection. */
export async function serve(handle) {
  const answer = async (request, { outgoing }) => {
    const response = await handle(request);
    if (response.type !== "error") return response;
    outgoing.destroy();
    return new Response(null);
  };
  const server = createServer(getRequestListener(answer, { overrideGlobalObjects: false }));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}

/** What the stand-ins share: a record of calls, latency, and a way to get in between. */
export class StandIn {
  calls = [];
  latency = 0;
  /** `(request, proceed) => Response` */
  intercept;

  handle = async (request) => {
    this.calls.push(`${request.method} ${decodeURIComponent(new URL(request.url).pathname)}`);
    const proceed = () => this.answer(request, new URL(request.url));
    return this.intercept ? this.intercept(request, proceed) : proceed();
  };

  /** Lets `fault` answer the next `times` calls that use this method. */
  fail(method, fault, times = Infinity) {
    this.intercept = (request, proceed) =>
      request.method === method && times-- > 0 ? fault(proceed) : proceed();
  }

  mend() {
    this.intercept = undefined;
  }

  async wait() {
    if (this.latency) await sleep(this.latency);
  }
}
