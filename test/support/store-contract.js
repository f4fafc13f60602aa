import { expect, test } from "vitest";
import { times } from "./deployment.js";

/** What any store must do. `open` gives a function that makes a client, as each request does. */
export function storeContract(open) {
  test("gives back what was set, and nothing once it is deleted", async () => {
    const store = (await open())();
    const text = JSON.stringify({ text: `Zoë 🦊 '"%_ ${"x".repeat(300_000)}` });
    expect(await store.get("one/a")).toBeUndefined();
    await store.set("one/a", text);
    expect((await store.get("one/a")).text).toBe(text);
    await store.delete("one/a");
    await store.delete("one/a");
    expect(await store.get("one/a")).toBeUndefined();
  });

  test("replaces only the version that was read", async () => {
    const store = (await open())();
    expect(await store.replace("two/a", "1", undefined)).toBe(true);
    expect(await store.replace("two/a", "2", undefined)).toBe(false);
    const { version } = await store.get("two/a");
    expect(await store.replace("two/a", "3", version)).toBe(true);
    expect(await store.replace("two/a", "4", version)).toBe(false);
    expect(await store.replace("two/missing", "5", version)).toBe(false);
    expect((await store.get("two/a")).text).toBe("3");
  });

  test("lets one of many simultaneous writes through", async () => {
    const client = await open();
    const won = await Promise.all(
      times(12, (index) => client().replace("three/a", String(index), undefined)),
    );
    expect(won.filter(Boolean)).toHaveLength(1);
    expect((await client().get("three/a")).text).toBe(String(won.indexOf(true)));
  });

  test("lists the keys that begin so, in order, however long the beginning", async () => {
    const store = (await open())();
    const long = `four/${"a".repeat(70)}/`;
    for (const key of ["four/12-b", "four/12-a", "four/13", `${long}x`, "fourth/a"])
      await store.set(key, "{}");
    expect(await store.list("four/")).toEqual(["four/12-a", "four/12-b", "four/13", `${long}x`]);
    expect(await store.list("four/12")).toEqual(["four/12-a", "four/12-b"]);
    expect(await store.list(long)).toEqual([`${long}x`]);
    expect(await store.list("f_ur/")).toEqual([]);
  });
}
