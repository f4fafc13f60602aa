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
const tone = v.picklist(["good", "warn", "bad"]);
const FindingSchema = v.object({ check: v.string(), tone, text: v.string() });
const Findings = v.object({ findings: v.array(FindingSchema) });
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

  /** Has the site send itself a test comment. The site must do that, since only it can reach its store. */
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
    const json: unknown = await response.json().catch(() => undefined);
    if (v.is(ErrorBody, json)) throw new Problem(json.error);
    const parsed = v.safeParse(schema, json);
    if (parsed.success) return parsed.output;
    const target = URL.parse(response.headers.get("location") ?? "")?.origin;
    if (target) throw new Problem(`${this.site} redirects to ${target}. Use --site ${target}.`);
    const cause = `${this.site} did not answer as Postbag does (status ${response.status}).`;
    throw new Problem(`${cause} Check --site.`);
  }
}
