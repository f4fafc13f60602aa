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
  --plain: #e9e5db;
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
    --plain: #33302b;
  }
}
* { box-sizing: border-box; }
html { -webkit-text-size-adjust: 100%; }
body {
  max-width: 40rem;
  margin: 0 auto;
  padding: 0 0.75rem 1rem;
  background: var(--page);
  color: var(--ink);
  font: 1rem/1.45 system-ui, sans-serif;
  overflow-wrap: anywhere;
}

/* Text */
.title { display: flex; align-items: center; justify-content: space-between; gap: 1rem; min-height: 2.75rem; }
main:first-child .title { margin-top: 0.5rem; }
.title + *, .title + form > p:first-of-type { margin-top: 0; }
.title .button { flex: none; padding-inline: 0.25rem; }
h1 { margin: 0.5rem 0; font-size: 1.25rem; line-height: 1.2; }
h2 { margin: 0; font-size: 1rem; }
p { margin: 0.5rem 0; }
a { color: var(--link); }
pre { white-space: pre-wrap; }
pre, code { direction: ltr; unicode-bidi: isolate; }
blockquote { margin: 0.5rem 0; padding-inline-start: 0.6rem; border-inline-start: 3px solid var(--line); }
.faint { color: var(--faint); font-size: 0.875rem; line-height: 1.3; }
.one-line { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.empty { margin: 3rem 0; color: var(--faint); text-align: center; }
.middle { align-self: center; min-height: 0; text-align: center; }
.roomy { display: inline-block; padding-block: 0.6rem; }

/* Boxes */
.card, .notice { margin: 0.5rem 0; padding: 0.55rem 0.75rem; border-radius: 0.75rem; }
.card { border: 1px solid var(--line); background: var(--card); }
.card > :first-child, .card > [hidden] + * { margin-top: 0; }
.card > :last-child, .text > :last-child { margin-bottom: 0; }
article > p.faint { margin: 0; }
.card > blockquote { margin: 0.3rem 0; }
.text > :first-child { margin-top: 0.3rem; }
.byline { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 0.4rem; }
.where { display: flex; flex: 1 1 13.5rem; justify-content: space-between; gap: 0.6rem; min-width: 0; white-space: nowrap; }
.one-line a { color: inherit; text-decoration-color: var(--line); }
.tick > span { min-width: 0; }
.notice { background: var(--warn); white-space: pre-line; }
.card .notice { margin: 0.4rem 0; padding: 0.35rem 0.6rem; border-radius: 0.5rem; font-size: 0.875rem; }
.notice.bad { background: var(--bad); }
.notice.good { background: var(--good); }
.notice.plain { background: var(--plain); }

/* Each result of a tap is as high as the last, so that the next comment's buttons come up under the thumb. */
.result { display: flex; align-items: center; gap: 0.75rem; min-height: 5rem; padding-block: 0.3rem; line-height: 1.3; }
.result p { flex: 1; min-width: 0; margin: 0; }
.result small { display: block; font-size: 0.8125rem; }
#result { scroll-margin-top: 45vh; }

/* Fields */
label { display: block; margin: 0.6rem 0; font-size: 0.875rem; font-weight: 600; }
input, textarea, select, button, .button {
  min-height: 2.75rem;
  padding: 0.5rem 0.6rem;
  border: 1px solid var(--edge);
  border-radius: 0.6rem;
  background: var(--card);
  color: inherit;
  font: 1rem/1.4 system-ui, sans-serif;
}
input, textarea, select { width: 100%; margin: 0.15rem 0 0; }
textarea { display: block; resize: vertical; }
textarea[name="reply"]:focus { min-height: 8rem; }
details { border-top: 1px solid var(--line); }
summary { padding: 0.7rem 0; color: var(--link); cursor: pointer; }
.row { display: flex; align-items: flex-end; gap: 0.5rem; margin: 0.6rem 0; }
.row > :first-child { flex: 1; min-width: 0; margin: 0; }
.tick { display: flex; align-items: center; gap: 0.75rem; min-height: 2.75rem; font-size: 1rem; }
.tick input { flex: none; width: 1.75rem; height: 1.75rem; min-height: 0; margin: 0; accent-color: var(--yes); }
.tick .faint { display: block; font-weight: 400; }
.card > .tick { margin: 0; }
.card:has(.tick :checked) { border-color: var(--yes); box-shadow: 0 0 0 1px var(--yes); }

/* Buttons */
button, .button {
  display: inline-grid;
  place-content: center;
  margin: 0;
  padding-inline: 0.9rem;
  font-weight: 600;
  text-align: center;
  text-decoration: none;
  overflow-wrap: normal;
  cursor: pointer;
  touch-action: manipulation;
}
button:active, .button:active { opacity: 0.7; }
.yes { border-color: var(--yes); background: var(--yes); color: var(--page); }
.no { border-color: var(--no); color: var(--no); }
.quiet { border: 0; background: none; color: var(--link); font-weight: 400; }
.actions { display: flex; gap: 0.6rem; padding: 0.5rem 0; }
.actions > * { flex: 1; }
.card .actions { padding: 0.4rem 0 0.1rem; }
.card .actions .quiet { flex: 0 1 auto; padding: 0 0.1rem; font-size: 0.875rem; }
/* The buttons follow a long comment down the screen. Their margin keeps them off its first lines. */
.long > .text { margin-bottom: -7rem; }
.long > .actions { position: sticky; bottom: 0; margin: 7rem 0 -0.5rem; padding-bottom: 0.5rem; background: var(--card); }
.stacked { flex-direction: column; }
.stacked > * { flex: none; }
.stacked button { width: 100%; }
.pinned {
  position: fixed;
  inset: auto 0 0;
  z-index: 1;
  padding: 0.6rem max(0.75rem, 50vw - 19.25rem);
  border-top: 1px solid var(--line);
  background: var(--page);
}
.pinned > * { min-height: 3.25rem; }
html:has(.pinned) { padding-bottom: 5rem; scroll-padding-bottom: 8rem; }
.footer { display: flex; justify-content: center; gap: 1rem; margin-top: 0.5rem; }

/* The desk's tabs */
.tabs { display: flex; margin: 0 -0.75rem; border-bottom: 1px solid var(--line); overflow-x: auto; background: var(--card); }
.tabs a {
  position: relative;
  display: grid;
  flex: auto;
  justify-items: center;
  min-width: max-content;
  padding: 0.45rem 0.1rem 0.35rem;
  color: var(--faint);
  font-size: clamp(0.6875rem, 3.3vw, 0.875rem);
  text-decoration: none;
}
.tabs svg { width: 1.5rem; height: 1.5rem; fill: none; stroke: currentColor; stroke-width: 1.7; stroke-linecap: round; stroke-linejoin: round; }
.tabs b {
  position: absolute;
  top: 0.2rem;
  left: calc(50% + 0.3rem);
  padding: 0 0.35rem;
  border-radius: 1rem;
  background: var(--link);
  color: var(--card);
  font-size: 0.75rem;
  white-space: nowrap;
}
.tabs [aria-current="page"] { box-shadow: inset 0 -3px; color: var(--link); }
`;
