import { isSecret } from "../../settings/settings.ts";
import type { NetlifyAccount, NewVariable } from "./api-client.ts";
import type { Project, Variable } from "./api-shapes.ts";

/** Maps each Netlify environment variable to its value in production. A secret's value cannot be read. */
export function liveValues(variables: Variable[]): Map<string, string | undefined> {
  const live = new Map<string, string | undefined>();
  for (const variable of variables) {
    const [found] = ["production", "all"].flatMap((wanted) =>
      variable.values.filter(({ context }) => context === wanted),
    );
    if (found && variable.isSecret) live.set(variable.key, undefined);
    else if (found?.value) live.set(variable.key, found.value);
  }
  return live;
}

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
  present: Variable[],
  changes: Record<string, string>,
): Promise<void> {
  const created: NewVariable[] = [];
  for (const [key, value] of Object.entries(changes)) {
    const wanted = variableFor(key, value);
    const old = present.find((variable) => variable.key === key);
    if (!old) created.push(wanted);
    else if (keepsOtherValues(old, wanted)) await account.setForProduction(project, key, value);
    else await account.replaceVariable(project, wanted);
  }
  if (created.length > 0) await account.createVariables(project, created);
}

/**
 * Builds a variable for the API. The free plan wants exactly these scopes on a secret, and none otherwise.
 * Previews get no secret. Plain settings must not be secret, since a build fails if a file has a secret's
 * value.
 */
function variableFor(key: string, value: string): NewVariable {
  if (!isSecret(key)) return { key, is_secret: false, values: [{ context: "all", value }] };
  const scopes = ["builds", "functions", "runtime"];
  return { key, is_secret: true, scopes, values: [{ context: "production", value }] };
}

/** Whether to keep the variable's values for other deploy contexts. They stay, unless they expose a secret. */
function keepsOtherValues(old: Variable, wanted: NewVariable): boolean {
  return (
    old.isSecret || (!wanted.is_secret && old.values.every(({ context }) => context !== "all"))
  );
}
