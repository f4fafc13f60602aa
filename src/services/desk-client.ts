import * as v from "valibot";
import { safeAddress } from "../base/addresses.ts";
import { backOff } from "../base/concurrency.ts";
import { messageOf, Problem, problemOf } from "../base/problem.ts";
import { MINUTE, SECOND } from "../base/time.ts";
import type { Finding } from "../checks/findings.ts";
import { SavedSchema, type Saved } from "../store/saved.ts";
import type { DecisionRequest } from "../web/desk/terminal-api.ts";

const text = v.optional(v.string());
const WaitingSchema = v.object({
  id: v.string(),
  date: v.string(),
  path: v.string(),
  title: text,
  parent: text,
  name: v.string(),
  email: text,
  source: text,
  url: text,
  comment: v.string(),
  warnings: v.array(v.string()),
  revision: v.optional(v.number()),
});
export type Waiting = v.InferOutput<typeof WaitingSchema>;

const Page = v.object({ comments: v.array(WaitingSchema), next: text });
const flag = v.optional(v.boolean());
const Result = v.object({
  id: v.string(),
  status: text,
  earlier: flag,
  warning: text,
  error: text,
  again: flag,
});
const Results = v.object({ results: v.array(Result), news: text });
const tone = v.picklist(["good", "warn", "bad"]);
const FindingSchema = v.object({ check: v.string(), tone, text: v.string() });
const Findings = v.object({ findings: v.array(FindingSchema) });
const Keys = v.object({ keys: v.array(v.string()), next: text });
const SavedPage = v.object({
  records: v.array(SavedSchema),
  damaged: v.array(v.string()),
  done: v.number(),
});
const Restored = v.object({ done: v.number(), changed: v.number() });
const ErrorBody = v.object({ error: v.string() });

/** The command line's client for the API of the desk (the moderator's pages) of a deployed or local site. */
export class DeskClient {
  readonly site: string;

  constructor(
    address: string,
    readonly token: string,
  ) {
    this.site = safeAddress(address);
  }

  /** Yields the comments that await moderation, oldest first, fetching a page at a time. */
  async *waiting(): AsyncGenerator<Waiting> {
    for (let after: string | undefined = ""; after !== undefined;) {
      const page: v.InferOutput<typeof Page> = await this.#call(`waiting?after=${after}`, Page);
      for (const { revision, ...comment } of page.comments) {
        // The revision is added to the id, so that a decision applies only to the text that was shown.
        yield revision ? { ...comment, id: `${comment.id}.${revision}` } : comment;
      }
      after = page.next;
    }
  }

  decide(decisions: DecisionRequest[], reason?: string): Promise<v.InferOutput<typeof Results>> {
    return this.#call("decisions", Results, JSON.stringify({ decisions, reason }));
  }

  /** Has the site run its checks, so that they use its real settings and its real network. */
  async checks({ sendTest }: { sendTest: boolean }): Promise<Finding[]> {
    return (await this.#call(sendTest ? "checks?send-test" : "checks", Findings, "{}")).findings;
  }

  /** Fetches the faults that only the running site can know of. */
  async faults(): Promise<Finding[]> {
    return (await this.#call("faults", Findings)).findings;
  }

  /** Whether the site accepts the token. It is also false if the site is not running Postbag yet. */
  isSignedIn(): Promise<boolean> {
    return this.#call("waiting", Page).then(Boolean, () => false);
  }

  /** Whether the site runs Postbag, and calls the token wrong. */
  isRefused(): Promise<boolean> {
    return this.#call("waiting", Page).then(
      () => false,
      (error: unknown) => problemOf(error).status === 401,
    );
  }

  /** Has the site send itself a test comment. The site must do that, since only it can reach its store. */
  async trial(): Promise<Finding[]> {
    return (await this.#call("trial", Findings, "{}")).findings;
  }

  keysToBackUp(request: {
    startedAt: number;
    cursor: string;
  }): Promise<v.InferOutput<typeof Keys>> {
    return this.#callWithRetries("backup/keys", Keys, request);
  }

  recordsToBackUp(request: {
    startedAt: number;
    keys: string[];
  }): Promise<v.InferOutput<typeof SavedPage>> {
    return this.#callWithRetries("backup/records", SavedPage, request);
  }

  restore(request: {
    startedAt: number;
    records: Saved[];
    isCheck: boolean;
  }): Promise<v.InferOutput<typeof Restored>> {
    return this.#callWithRetries("restore", Restored, request);
  }

  /** For one of many calls, which is safe to repeat. A refusal (4xx) is not tried again. */
  async #callWithRetries<T>(
    path: string,
    schema: v.GenericSchema<unknown, T>,
    body: object,
  ): Promise<T> {
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.#call(path, schema, JSON.stringify(body));
      } catch (error) {
        if (attempt === 2 || problemOf(error).status < 500) throw error;
        await backOff(attempt, { initial: SECOND, max: 4 * SECOND });
      }
    }
  }

  async #call<T>(path: string, schema: v.GenericSchema<unknown, T>, body?: string): Promise<T> {
    const response = await fetch(`${this.site}/postbag/desk/api/${path}`, {
      method: body ? "POST" : "GET",
      body,
      headers: { authorization: `Bearer ${encodeURIComponent(this.token)}` },
      redirect: "manual",
      signal: AbortSignal.timeout(2 * MINUTE),
    }).catch((error: unknown) => {
      const cause = messageOf(error instanceof Error ? (error.cause ?? error) : error);
      throw new Problem(`${this.site} did not answer (${cause}). Name the site with --site.`);
    });
    const json: unknown = await response.json().catch(() => undefined);
    if (v.is(ErrorBody, json)) throw new Problem(json.error, response.status);
    const parsed = v.safeParse(schema, json);
    if (parsed.success) return parsed.output;
    const target = URL.parse(response.headers.get("location") ?? "")?.origin;
    if (target) throw new Problem(`${this.site} redirects to ${target}. Use --site ${target}.`);
    const cause = `${this.site} did not answer as Postbag does (status ${response.status}).`;
    throw new Problem(`${cause} Check --site.`);
  }
}
