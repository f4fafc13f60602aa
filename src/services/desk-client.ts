import * as v from "valibot";
import { safeAddress } from "../base/addresses.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { MINUTE } from "../base/time.ts";
import type { Finding } from "../checks/findings.ts";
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
const Findings = v.object({
  findings: v.array(
    v.object({ check: v.string(), tone: v.picklist(["good", "warn", "bad"]), text: v.string() }),
  ),
});
const Refusal = v.object({ error: v.string() });

/** The desk of a running site, deployed or local. */
export class DeskClient {
  readonly site: string;

  constructor(
    address: string,
    readonly token: string,
  ) {
    this.site = safeAddress(address);
  }

  /** Oldest first, fetched a page at a time. */
  async *waiting(): AsyncGenerator<Waiting> {
    for (let after: string | undefined = ""; after !== undefined;) {
      const page: v.InferOutput<typeof Page> = await this.#call(`waiting?after=${after}`, Page);
      for (const { revision, ...comment } of page.comments) {
        // So an id names the very words that were shown.
        yield revision ? { ...comment, id: `${comment.id}.${revision}` } : comment;
      }
      after = page.next;
    }
  }

  decide(decisions: DecisionRequest[], reason?: string): Promise<v.InferOutput<typeof Results>> {
    return this.#call("decisions", Results, JSON.stringify({ decisions, reason }));
  }

  /** With the settings that the site really has, from where it really runs. */
  async checks({ sendTest }: { sendTest: boolean }): Promise<Finding[]> {
    return (await this.#call(sendTest ? "checks?send-test" : "checks", Findings, "{}")).findings;
  }

  /** Those that only the running site can know of. */
  async faults(): Promise<Finding[]> {
    return (await this.#call("faults", Findings)).findings;
  }

  /** Also false if the site is not running Postbag yet. */
  isSignedIn(): Promise<boolean> {
    return this.#call("waiting", Page).then(
      () => true,
      () => false,
    );
  }

  /** The site runs it, since only the site can reach its store. */
  async trial(): Promise<Finding[]> {
    return (await this.#call("trial", Findings, "{}")).findings;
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
    const reply: unknown = await response.json().catch(() => undefined);
    if (v.is(Refusal, reply)) throw new Problem(reply.error);
    const parsed = v.safeParse(schema, reply);
    if (parsed.success) return parsed.output;
    const elsewhere = URL.parse(response.headers.get("location") ?? "")?.origin;
    throw new Problem(
      elsewhere
        ? `${this.site} redirects to ${elsewhere}. Use --site ${elsewhere}.`
        : `${this.site} did not answer as Postbag does (status ${response.status}). Check --site.`,
    );
  }
}
