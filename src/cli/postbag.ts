#!/usr/bin/env node
import { requireNode } from "../base/node-version.ts";
import { messageOf } from "../base/problem.ts";

try {
  requireNode();
} catch (error) {
  console.error(messageOf(error));
  process.exit(1);
}

// The program is imported only after the check, since an older Node.js cannot even load it.
await import("./program.ts");
