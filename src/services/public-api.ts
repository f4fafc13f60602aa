import { SECOND } from "../base/time.ts";
import type { GetJson } from "../ports/services.ts";

export const getJson: GetJson = async (address) => {
  const response = await fetch(address, {
    headers: { accept: "application/json", "user-agent": "Postbag/1" },
    redirect: "manual",
    signal: AbortSignal.timeout(8 * SECOND),
  });
  const text = await response.text();
  try {
    const body: unknown = JSON.parse(text);
    return { status: response.status, body };
  } catch {
    return { status: response.status, body: undefined };
  }
};
