import { readIfThere } from "../../base/files.ts";
import { withLines, type Plan } from "./plan.ts";
import { planThemeHook } from "./theme-hook.ts";

interface Partials {
  files: Record<string, string>;
  /** The line that puts the placeholder into a layout. */
  use: string;
}

/** For each generator, the files that make the placeholder. */
const PARTIALS: Record<string, Partials> = {
  Hugo: {
    use: '{{ partial "postbag.html" . }}',
    files: {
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
  },
  Jekyll: {
    use: "{% include postbag.html %}",
    files: {
      "_includes/postbag.html": `<div data-postbag="{{ page.path | escape }}" data-title="{{ page.title | escape }}"
  data-date="{{ page.date | date_to_xmlschema }}"
  data-tags="{{ page.tags | join: "," | escape }}"
  data-closed="{{ page.commentsClosed }}" data-base="{{ site.baseurl }}"></div>
`,
    },
  },
  Astro: {
    use: "<Postbag post={post} />",
    files: {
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
  },
};

const BARE = '<div data-postbag data-date="2026-01-31"></div>';

export function planPlaceholder(plan: Plan, generator: string): void {
  const partials = PARTIALS[generator];
  if (!partials) {
    plan.steps.push(
      withLines("In each post, put this where the comments go, with the post's date:", BARE),
    );
    return;
  }
  const files = Object.entries(partials.files);
  for (const [file, text] of files) plan.create(file, text);
  const [main = ""] = files[0] ?? [];
  if (readIfThere(main)?.includes("content/{{ .Path }}")) {
    plan.steps.push(
      `If each language has a content folder, ${main} gives a post's translations one thread. To part ` +
        `them, delete it and run init again. Then build, and postbag doctor says which threads to move.`,
    );
  }
  if (planThemeHook(plan, generator, partials.use)) return;
  const importing = generator === "Astro" ? `import ${main} and ` : "";
  plan.steps.push(
    withLines(`In the posts' layout, ${importing}put this where the comments go:`, partials.use),
  );
}
