import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { CLI } from "./folders.js";

/** Starts `postbag dev` or `postbag serve` on a free port, and waits for it to print its address. */
export async function startLocal(args, { cwd, env, cli = CLI }) {
  const child = spawn(process.execPath, [cli, ...args], {
    cwd,
    env: { ...process.env, PORT: "0", ...env },
    detached: true,
  });
  const exited = once(child, "exit");
  const host = {
    output: "",
    /** With no warning, and with all that it has started. */
    async kill() {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
      await exited;
    },
    text: async (path, options) => (await fetch(host.url + path, options)).text(),
    post: (path, fields, headers) =>
      fetch(host.url + path, {
        method: "POST",
        body: new URLSearchParams(fields),
        headers,
        redirect: "manual",
      }),
  };
  onTestFinished(host.kill);
  host.url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        host.output += chunk;
        const address = /Site +(http:\/\/127\.0\.0\.1:\d+)/.exec(host.output);
        if (address) resolve(address[1]);
      });
    }
    child.on("close", () => reject(new Error(host.output)));
  });
  host.token = /Token +(\S+)/.exec(host.output)?.[1];
  return host;
}
