import { isSecret } from "../../settings/settings.ts";
import type { NetlifyAccount, NewVariable } from "./api-client.ts";
import type { Project, Variable } from "./api-shapes.ts";

/* Reads and writes Netlify's environment variables. Each has a value per deploy context, or one for "all". */

/** Maps each variable to its value in production. A secret's value cannot be read, and is undefined. */
export function liveValues(variables: Variable[]): Map<string, string | undefined> {
  const valuesByKey = new Map<string, string | undefined>();
  for (const variable of variables) {
    const live = valueIn(variable, "production") ?? valueIn(variable, "all");
    if (live && variable.isSecret) valuesByKey.set(variable.key, undefined);
    else if (live?.value) valuesByKey.set(variable.key, live.value);
  }
  return valuesByKey;
}

const valueIn = ({ values }: Variable, context: string): Variable["values"][number] | undefined =>
  values.find((value) => value.context === context);

export function secretFlagWarnings(variables: Variable[]): string[] {
  return variables
    .filter((variable) => variable.isSecret !== isSecret(variable.key))
    .map(({ key }) =>
      isSecret(key)
        ? `${key} is not marked as secret on Netlify. Mark it there, or replace it here.`
        : `${key} is marked as secret on Netlify, so a build fails if any file has its value.`,
    );
}

export async function storeVariables(
  account: NetlifyAccount,
  project: Project,
  existing: Variable[],
  changes: Record<string, string>,
): Promise<void> {
  const toCreate: NewVariable[] = [];
  for (const [key, value] of Object.entries(changes)) {
    const wanted = variableFor(key, value);
    const old = existing.find((variable) => variable.key === key);
    if (!old) toCreate.push(wanted);
    else if (keepsOtherValues(old, wanted)) await account.setForProduction(project, key, value);
    else await account.replaceVariable(project, wanted);
  }
  if (toCreate.length > 0) await account.createVariables(project, toCreate);
}

/**
 * Builds a variable for the API. A secret is for production only, and the free plan wants exactly these scopes
 * on it, and none on others. Plain settings are not secret, since a build fails if a file has a secret's value.
 */
function variableFor(key: string, value: string): NewVariable {
  if (!isSecret(key)) return { key, is_secret: false, values: [{ context: "all", value }] };
  const scopes = ["builds", "functions", "runtime"];
  return { key, is_secret: true, scopes, values: [{ context: "production", value }] };
}

/** Whether to set only the production value, and leave those of other contexts. If not, all are replaced. */
function keepsOtherValues(old: Variable, wanted: NewVariable): boolean {
  if (old.isSecret) return true;
  // A secret that is not yet marked as one must go, since its values are exposed. So must a value for "all".
  return !wanted.is_secret && !valueIn(old, "all");
}
