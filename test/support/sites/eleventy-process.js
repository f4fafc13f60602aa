import { Eleventy } from "@11ty/eleventy";

/* Builds one site after another. Loading Eleventy takes far longer than building a small site. */

const internal = async (name) =>
  (await import(new URL(name, import.meta.resolve("@11ty/eleventy")))).default;
const [events, TemplateContent] = await Promise.all(
  ["EventBus.js", "TemplateContent.js"].map(internal),
);

process.on("message", async ({ cwd, env }) => {
  try {
    process.chdir(cwd);
    process.env = env;
    // What Eleventy remembers of the site before.
    TemplateContent._inputCache.clear();
    events.emit("eleventy.compileCacheReset");
    events.emit("eleventy.resourceModified", "./eleventy.config.js");
    events.emit("eleventy.importCacheReset", ["./eleventy.config.js"]);
    await new Eleventy(undefined, undefined, { quietMode: true, source: "script" }).write();
    process.send({});
  } catch (error) {
    process.send({ error: `${error.stack}\n${error.originalError?.stack ?? ""}` });
  }
});
