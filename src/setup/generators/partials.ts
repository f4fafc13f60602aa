import { existsSync } from "node:fs";
import { readIfThere } from "../../base/files.ts";
import { withLines, type Plan } from "../plan.ts";

/**
 * Template files for each generator, with which the owner can choose where in a page the comments go. They
 * render a placeholder element, which `postbag bake` fills in after the build.
 */
const PARTIALS: Partial<Record<string, Record<string, string>>> = {
  Hugo: {
    "layouts/partials/postbag.html": `{{ with .File }}
<div data-postbag="{{ partial "postbag-source.html" $ }}" data-title="{{ $.Title }}"
  data-date="{{ $.Date.Format "2006-01-02T15:04:05Z07:00" }}"
  data-tags="{{ with $.Params.tags }}{{ delimit . "," }}{{ end }}"
  data-closed="{{ $.Params.commentsClosed }}" data-base="{{ site.BaseURL }}"></div>
{{ end }}
`,
    "layouts/partials/postbag-source.html": `{{/* A page's source file, with the content folder of its language. */}}
{{ $folder := strings.TrimSuffix .File.Path .File.Filename | path.Clean }}
{{ $content := findRE "/content([-_.][^/]*)?(/[^/]+)?$" $folder | default (slice "/content") }}
{{ return printf "%s/%s" (index $content 0 | replaceRE "^.*/content" "content") .File.Path }}
`,
  },
  Jekyll: {
    "_includes/postbag.html": `<div data-postbag="{{ page.path | escape }}" data-title="{{ page.title | escape }}"
  data-date="{{ page.date | date_to_xmlschema }}"
  data-tags="{{ page.tags | join: "," | escape }}"
  data-closed="{{ page.commentsClosed }}" data-base="{{ site.baseurl }}"></div>
`,
  },
  Astro: {
    "src/components/Postbag.astro": `---
const { filePath, data } = Astro.props.post;
const names = ["pubDate", "pubDatetime", "publishDate", "publishedAt", "published", "date"];
const date = names.map((name) => data[name]).find((one) => Date.parse(one));
---
<div data-postbag={filePath} data-title={data.title}
  data-date={date && new Date(date).toISOString()}
  data-tags={data.tags?.join(",")} data-closed={data.commentsClosed}
  data-base={import.meta.env.BASE_URL}></div>
`,
  },
  Docusaurus: {
    "src/components/Postbag.js": `import Head from "@docusaurus/Head";
import { useBlogPost } from "@docusaurus/plugin-content-blog/client";
import useDocusaurusContext from "@docusaurus/useDocusaurusContext";

// With this, React leaves alone what is inside.
const EMPTY = { __html: "" };

export default function Postbag() {
  const { metadata, frontMatter, isBlogPostPage } = useBlogPost();
  const { siteConfig, i18n } = useDocusaurusContext();
  const base = siteConfig.baseUrl.replace("/" + i18n.currentLocale + "/", "/");
  if (!isBlogPostPage) return null;
  return (
    <>
      <Head><script type="module" src={base + "postbag/postbag.js"} /></Head>
      <div data-postbag={metadata.source.replace("@site/", "")} data-title={metadata.title}
        data-date={new Date(metadata.date).toISOString()}
        data-tags={metadata.tags.map((tag) => tag.label).join(",")}
        data-closed={frontMatter.commentsClosed} data-base={base}
        dangerouslySetInnerHTML={EMPTY} suppressHydrationWarning />
    </>
  );
}
`,
  },
};

const WRAPPER = "src/theme/BlogPostItem";
const WRAPPER_TEXT = `import Postbag from "@site/src/components/Postbag";
import BlogPostItem from "@theme-original/BlogPostItem";

export default function BlogPostItemWithComments(props) {
  return <><BlogPostItem {...props} /><Postbag /></>;
}
`;

export function planPartials(plan: Plan, generator: string): void {
  for (const [file, text] of Object.entries(PARTIALS[generator] ?? {})) plan.create(file, text);
  if (generator === "Docusaurus") planWrapper(plan);
  // An earlier version of the Hugo partial took every page to be in the folder `content`.
  if (readIfThere("layouts/partials/postbag.html")?.includes("content/{{ .Path }}")) {
    plan.ownerTasks.push(
      "If each language has a content folder, layouts/partials/postbag.html gives a post's translations one thread. To part " +
        "them, delete it and run init again. Then build, and postbag doctor says which threads to move.",
    );
  }
}

/** Wraps Docusaurus's blog post in the placeholder, since React would discard a section that `bake` added. */
function planWrapper(plan: Plan): void {
  const existing = [".js", ".jsx", ".tsx"]
    .flatMap((extension) => [`${WRAPPER}/index${extension}`, WRAPPER + extension])
    .find((file) => existsSync(file));
  if (!existing) plan.create(`${WRAPPER}/index.js`, WRAPPER_TEXT);
  else if (!readIfThere(existing)?.includes("Postbag"))
    plan.ownerTasks.push(
      withLines(`In ${existing}, import @site/src/components/Postbag and add:`, "<Postbag />"),
    );
}
