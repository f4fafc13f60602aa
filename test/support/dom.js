import { parseHTML } from "linkedom";

export const dom = (html) => parseHTML(html).document;
export const texts = (node, selector) =>
  [...node.querySelectorAll(selector)].map((element) =>
    element.textContent.replace(/\s+/g, " ").trim(),
  );
export const textOf = (html) => texts(dom(html), "body")[0];
