import * as v from "valibot";
import { messageOf, Postponed, Problem } from "../../base/problem.ts";
import { parseDate } from "../../base/time.ts";
import type { ApiResponse, GetJson } from "../../ports/services.ts";

export const Timestamp = v.pipe(v.string(), v.transform(parseDate), v.number());

/** A schema for an array that drops its invalid items, so that one odd item does not hide the others. */
export function listOf<T>(item: v.GenericSchema<unknown, T>): v.GenericSchema<unknown, T[]> {
  const validItems = (items: unknown[]): T[] =>
    items.map((one) => v.safeParse(item, one)).flatMap((one) => (one.success ? [one.output] : []));
  return v.pipe(v.array(v.unknown()), v.transform(validItems));
}

/** The JSON API of a Mastodon or Bluesky server. A client calls only this one origin. */
export class Server {
  constructor(
    private readonly getJson: GetJson,
    private readonly origin: string,
    /** The name of the setting that holds the origin, for error messages. */
    private readonly setting: string,
  ) {}

  get(path: string): Promise<ApiResponse> {
    return this.getJson(this.origin + path).catch((error: unknown) => {
      if (error instanceof Postponed) throw error;
      throw new Problem(`${this.origin} did not answer (${messageOf(error)}).`, 502);
    });
  }

  /** Returns the response's body. Throws unless the status is 200 and the body fits the schema. */
  read<T>(schema: v.GenericSchema<unknown, T>, { status, body }: ApiResponse): T {
    const parsed = v.safeParse(schema, body);
    if (status === 200 && parsed.success) return parsed.output;
    if (status === 429) throw new Problem(`${this.origin} asks for a pause.`, 429);
    throw new Problem(`${this.origin} ${this.#faultOf(status)}`, 502);
  }

  #faultOf(status: number): string {
    if (status === 401 || status === 403)
      return "shows posts only to those who are signed in, so Postbag cannot read them.";
    if (status >= 500) return `answered with status ${status}.`;
    const what = status === 200 ? "something else than its API would" : `status ${status}`;
    return `answered with ${what}. Check ${this.setting}.`;
  }
}

/** Returns the `error` field of the API's own error response. A proxy's error page has none. */
export function errorIn({ body }: ApiResponse): string | undefined {
  const parsed = v.safeParse(v.object({ error: v.string() }), body);
  return parsed.success ? parsed.output.error : undefined;
}
