import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, vi } from "vitest";
import { dom } from "./dom.js";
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
    pid: child.pid,
    /** With no warning, and with all that it has started. */
    async kill() {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
      await exited;
    },
    text: async (path, options) => (await fetch(host.url + path, options)).text(),
    post: (path, fields, headers) =>
      fetch(new URL(path.startsWith("/postbag/") ? host.url + path : path, host.url), {
        method: "POST",
        body: new URLSearchParams(fields),
        headers,
        redirect: "manual",
      }),
  };
  /** Sends a comment as the form on this page would. */
  host.comment = async (page, fields, headers) => {
    const form = dom(await host.text(page)).querySelector("#postbag-form");
    const hidden = [...form.querySelectorAll("[type=hidden]")].map(({ name, value }) => [
      name,
      value,
    ]);
    return host.post(
      form.getAttribute("action"),
      { ...Object.fromEntries(hidden), ...fields },
      headers,
    );
  };
  /** The main loop, on `postbag dev`. Ends when the comment is in the rebuilt page. */
  host.publish = async (page) => {
    await host.comment(page, { comment: "A *published* sample" });
    const id = await vi.waitUntil(
      async () => /id=(\w{32})/.exec(await host.text("/postbag/inbox"))?.[1],
      30_000,
    );
    await host.post("/postbag/approve", { id, token: host.token });
    await expect.poll(() => host.text(page)).toContain("A <em>published</em> sample");
  };
  onTestFinished(host.kill);
  host.url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        host.output += chunk;
        const address = /Site +(http:\/\/127\.0\.0\.1:\d+\S*)\/\n/.exec(host.output);
        if (address) resolve(address[1]);
      });
    }
    child.on("close", () => reject(new Error(host.output)));
  });
  host.token = /Token +(\S+)/.exec(host.output)?.[1];
  return host;
}
