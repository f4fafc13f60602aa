import { type Plan, withLines } from "./plan.ts";

/** For each generator: the file that makes the placeholder, and the line that uses that file. */
export const PARTIALS: Record<string, { file: string; text: string; use: string }> = {
  Hugo: {
    file: "layouts/partials/postbag.html",
    use: '{{ partial "postbag.html" . }}',
    text: `{{ with .File }}
<div data-postbag="content/{{ .Path }}" data-title="{{ $.Title }}"
  data-date="{{ $.Date.Format "2006-01-02T15:04:05Z07:00" }}"
  data-tags="{{ with $.Params.tags }}{{ delimit . "," }}{{ end }}"
  data-closed="{{ $.Params.commentsClosed }}"></div>
{{ end }}
`,
  },
  Jekyll: {
    file: "_includes/postbag.html",
    use: "{% include postbag.html %}",
    text: `<div data-postbag="{{ page.path | escape }}" data-title="{{ page.title | escape }}"
  data-date="{{ page.date | date_to_xmlschema }}"
  data-tags="{{ page.tags | join: "," | escape }}"
  data-closed="{{ page.commentsClosed }}"></div>
`,
  },
  Astro: {
    file: "src/components/Postbag.astro",
    use: "<Postbag post={post} />",
    text: `---
const { filePath, data } = Astro.props.post;
const date = data.pubDate ?? data.date;
---
<div data-postbag={filePath} data-title={data.title}
  data-date={date && new Date(date).toISOString()}
  data-tags={data.tags?.join(",")} data-closed={data.commentsClosed}></div>
`,
  },
};

const BARE = '<div data-postbag data-date="2026-01-31"></div>';

export function planPlaceholder(plan: Plan, generator: string): void {
  const partial = PARTIALS[generator];
  if (partial) plan.create(partial.file, partial.text);
  const importing = generator === "Astro" ? `import ${partial?.file ?? ""} and ` : "";
  plan.steps.push(
    partial
      ? withLines(`In the posts' layout, ${importing}put this where the comments go:`, partial.use)
      : withLines("In each post, put this where the comments go, with the post's date:", BARE),
  );
}
