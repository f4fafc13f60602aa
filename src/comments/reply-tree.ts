import type { Comment } from "./comment.ts";

export interface Branch {
  comment: Comment;
  parent?: Branch;
  replies: Branch[];
}

/** With what is noted on a branch while the tree is built. */
interface Growing extends Branch {
  parent?: Growing;
  firstReachedFrom?: Growing;
  isShown: boolean;
}

/**
 * Arranges a flat thread by `parent`. A comment whose parent is missing goes to the top, and so
 * does the first of a cycle. A removed comment stays only while something under it does.
 */
export function treeOf(comments: Comment[]): Branch[] {
  const branches = comments.map((comment): Growing => ({ comment, replies: [], isShown: false }));
  const byId = new Map<string | undefined, Growing>(branches.map((one) => [one.comment.id, one]));
  for (const branch of branches) branch.parent = byId.get(branch.comment.parent);

  for (const start of branches) {
    let step: Growing | undefined = start;
    for (; step && !step.firstReachedFrom; step = step.parent) step.firstReachedFrom = start;
    if (step?.firstReachedFrom === start) step.parent = undefined;
    if (start.comment.deleted) continue;
    for (step = start; step && !step.isShown; step = step.parent) step.isShown = true;
  }

  const top: Branch[] = [];
  for (const branch of branches) {
    if (branch.isShown) (branch.parent?.replies ?? top).push(branch);
  }
  return top;
}

/** In reading order. A loop, since a chain of replies can be deeper than the call stack. */
export function flatten(branches: Branch[]): Branch[] {
  const flat: Branch[] = [];
  const ahead = branches.toReversed();
  for (let branch = ahead.pop(); branch; branch = ahead.pop()) {
    flat.push(branch);
    for (const reply of branch.replies.toReversed()) ahead.push(reply);
  }
  return flat;
}
