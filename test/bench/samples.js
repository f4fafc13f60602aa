export const [POSTS, COMMENTS] = [1700, 24_000];

const WORDS =
  "the kite string wind paper flew over a long field and then it came down slowly near our old shed".split(
    " ",
  );

export function words(count, seed) {
  return Array.from(
    { length: count },
    (_, index) => WORDS[(seed * 7 + index * index) % WORDS.length],
  ).join(" ");
}

/** Two paragraphs and about 350 characters. Every third is a reply, and every fifth has a link. */
export function comment(number, posts = POSTS) {
  const [first, second] = [words(40, number), words(25, number + 1)];
  const link = number % 5 === 0 && `https://example.org/${number}`;
  const anchor = link ? ` <a href="${link}" rel="nofollow ugc noopener">this</a>` : "";
  return {
    id: `c${number}`,
    date: new Date(
      Date.UTC(2010, 0, 1) + number * 1_800_000 * (posts === 1 ? 1 : 10),
    ).toISOString(),
    name: `Sample reader ${number % 997}`,
    url: number % 4 === 0 ? "https://example.org/" : undefined,
    parent: number >= posts && number % 3 === 0 ? `c${number - posts}` : undefined,
    comment: `<p>${first} <em>really</em></p>\n<p>${second}${anchor}</p>`,
    markdown: `${first} *really*\n\n${second}${link ? ` [this](${link})` : ""}`,
  };
}

export function threadFile(post, posts = POSTS, total = COMMENTS) {
  const comments = [];
  for (let number = post; number < total; number += posts) comments.push(comment(number, posts));
  return JSON.stringify({ comments }, null, 2);
}

/** A post of about 800 words, as Markdown. */
export function article(number) {
  const paragraph = (index) =>
    `${words(45, number + index)} *and* [a link](/post-${index}/) ${words(30, index)}.`;
  return Array.from(
    { length: 10 },
    (_, index) => (index % 4 === 1 ? `## ${words(4, index)}\n\n` : "") + paragraph(index),
  ).join("\n\n");
}
