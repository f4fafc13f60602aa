/** The CSS of the pages that Postbag itself serves. It is inlined, so that each page is a single request. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f4ef;
  --card: #fff;
  --ink: #211f1b;
  --faint: #625d53;
  --line: #d9d4c7;
  --edge: #8b8578;
  --link: #14589c;
  --yes: #1b6b3f;
  --no: #a3271d;
  --warn: #fdf0cd;
  --bad: #fce5e1;
  --good: #dff2e4;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #171614;
    --card: #23211e;
    --ink: #eeebe4;
    --faint: #b0aa9d;
    --line: #413d36;
    --link: #92c4f7;
    --yes: #7fd6a1;
    --no: #ffa79d;
    --warn: #43360f;
    --bad: #4b211c;
    --good: #183a26;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 40rem;
  margin: 0 auto;
  padding: 1rem;
  background: var(--page);
  color: var(--ink);
  font: 1rem/1.45 system-ui, sans-serif;
  overflow-wrap: anywhere;
}
h1 { margin: 0.25rem 0 0.5rem; font-size: 1.4rem; line-height: 1.2; }
h2 { margin: 0; font-size: 1rem; }
p { margin: 0.5rem 0; }
a { color: var(--link); }
pre { white-space: pre-wrap; }
pre, code { direction: ltr; unicode-bidi: isolate; }
blockquote { margin: 0.5rem 0; padding-inline-start: 0.75rem; border-inline-start: 3px solid var(--line); }
.faint { color: var(--faint); font-size: 0.875rem; }
.card, .notice { margin: 0.75rem 0; padding: 0.75rem; border-radius: 0.6rem; }
.card { border: 1px solid var(--line); background: var(--card); }
.card > :first-child { margin-top: 0; }
.card > :last-child, .text > :last-child { margin-bottom: 0; }
.notice { background: var(--warn); white-space: pre-line; }
.notice.bad { background: var(--bad); }
.notice.good { background: var(--good); }
label { display: block; margin: 0.6rem 0; font-size: 0.875rem; font-weight: 600; }
input, textarea, select, button, .button {
  min-height: 3rem;
  padding: 0.6rem;
  border: 1px solid var(--edge);
  border-radius: 0.5rem;
  background: var(--card);
  color: inherit;
  font: 1rem/1.4 system-ui, sans-serif;
}
input, textarea, select { width: 100%; margin-top: 0.15rem; }
summary { padding: 0.75rem 0; color: var(--link); cursor: pointer; }
button, .button {
  display: inline-grid;
  place-content: center;
  padding-inline: 1rem;
  font-weight: 600;
  text-align: center;
  text-decoration: none;
  overflow-wrap: normal;
  cursor: pointer;
}
.yes { border-color: var(--yes); background: var(--yes); color: var(--page); }
.no { border-color: var(--no); color: var(--no); }
.quiet { border: 0; background: none; color: var(--link); font-weight: 400; text-decoration: underline; }
.actions { display: flex; gap: 0.75rem; padding: 0.75rem 0; }
.actions > * { flex: 1; min-height: 3.25rem; }
.pinned { position: sticky; bottom: 0; margin-inline: -1rem; padding-inline: 1rem; background: var(--page); }
html:has(.pinned) { scroll-padding-bottom: 6rem; }
.stacked { flex-direction: column; }
.stacked > * { flex: none; }
.stacked button { width: 100%; min-height: inherit; }
.middle { align-content: center; text-align: center; }
.roomy { display: inline-block; padding-block: 0.6rem; }
.row { display: flex; align-items: end; gap: 0.5rem; margin: 0.6rem 0; }
.row > :first-child { flex: 1; min-width: 0; margin: 0; }
.tick { display: flex; align-items: center; gap: 0.75rem; min-height: 2.75rem; font-size: 1rem; }
.tick input { flex: none; width: 1.75rem; height: 1.75rem; min-height: 0; margin: 0; accent-color: var(--yes); }
.tick .faint { display: block; font-weight: 400; }
.card > .tick { margin: 0; }
.card:has(.tick :checked) { border-color: var(--yes); box-shadow: 0 0 0 1px var(--yes); }
.tabs { display: flex; margin: -1rem -1rem 1rem; overflow-x: auto; font-size: clamp(0.75rem, 3.8vw, 1rem); white-space: nowrap; }
.tabs a { flex: auto; padding: 0.9rem 0.2rem; border-bottom: 1px solid var(--line); text-align: center; text-decoration: none; }
.tabs [aria-current="page"] { box-shadow: inset 0 -3px; color: inherit; font-weight: 600; }
.footer { margin: 0.5rem 0 0; text-align: center; }
`;
