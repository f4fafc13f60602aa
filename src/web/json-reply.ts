import { report } from "../base/concurrency.ts";
import { problemOf } from "../base/problem.ts";
import type { Handler } from "./handler.ts";

export function json(body: unknown, init: { status?: number; headers?: object } = {}): Response {
  const headers = { "cache-control": "no-store", "x-content-type-options": "nosniff" };
  return Response.json(body, { status: init.status, headers: { ...headers, ...init.headers } });
}

/** For programs: whatever the handler throws becomes `{ "error" }` instead of a page. */
export function forPrograms(handler: Handler): Handler {
  return async (request, visit) => {
    try {
      return await handler(request, visit);
    } catch (error) {
      const problem = problemOf(error);
      if (problem.status >= 500) report("could not answer a request", problem);
      return json({ error: problem.message }, { status: problem.status });
    }
  };
}
