import { Problem } from "./problem.ts";

export const NODE_NEEDED = "Node.js 20.19, 22.12 or later";

/** Whether Postbag runs on this version. A version with no minor number stands for the newest of its line. */
export function isNewEnough(version: string): boolean {
  const [major = Infinity, minor = Infinity] = version.match(/\d+/g)?.map(Number) ?? [];
  return major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19);
}

/** Throws if Node.js is too old. Call it before any code that an older version would fail on. */
export function requireNode(): void {
  if (isNewEnough(process.version)) return;
  throw new Problem(
    `Postbag needs ${NODE_NEEDED}, and this is ${process.version}. Install a newer one. ` +
      `For your host, put 24 in the site's .nvmrc, and deploy again.`,
  );
}
