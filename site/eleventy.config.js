import postbag from "postbag/eleventy";

const dateFormat = (style) =>
  new Intl.DateTimeFormat("en-GB", { ...style, timeZone: "UTC" }).format;
const dayName = dateFormat({ dateStyle: "long" });
const monthName = dateFormat({ month: "long", year: "numeric" });
const monthNumber = dateFormat({ month: "2-digit" });

export default function (config) {
  config.addPlugin(postbag, { author: "The gardener" });

  config.addPassthroughCopy("blog.css");
  config.addFilter("day", (date) => dayName(date));
  config.addFilter("iso", (date) => date.toISOString());

  const posts = (collections) => collections.getFilteredByGlob("posts/*.md");
  config.addCollection("posts", posts);
  config.addCollection("topics", (collections) =>
    [...new Set(posts(collections).flatMap((post) => post.data.tags))].sort(),
  );
  config.addCollection("years", (collections) => periods(posts(collections), yearOf));
  config.addCollection("months", (collections) => periods(posts(collections), monthOf));

  return { markdownTemplateEngine: "njk", htmlTemplateEngine: "njk" };
}

function yearOf(date) {
  const year = date.getUTCFullYear();
  return { url: `/archive/${year}/`, title: String(year), year };
}

function monthOf(date) {
  const { url, year } = yearOf(date);
  return { url: `${url}${monthNumber(date)}/`, title: monthName(date), year };
}

/** Groups posts by year or by month, newest first. */
function periods(posts, periodOf) {
  const groups = new Map();
  for (const post of posts.toReversed()) {
    const period = periodOf(post.date);
    if (!groups.has(period.url)) groups.set(period.url, { ...period, posts: [] });
    groups.get(period.url).posts.push(post);
  }
  return [...groups.values()];
}
