import type { Comment } from "./comment.ts";

/** A comment in the tree of replies. */
export interface Branch {
  comment: Comment;
  parent?: Branch;
  replies: Branch[];
}

/**
 * Arranges a flat list of comments into a tree, and returns its top level. A comment whose parent is missing
 * goes to the top. A removed comment is left out unless some reply below it is still published.
 */
export function treeOf(comments: Comment[]): Branch[] {
  const branches = comments.map((comment): Branch => ({ comment, replies: [] }));
  const byId = new Map<string | undefined, Branch>(branches.map((one) => [one.comment.id, one]));
  for (const branch of branches) branch.parent = byId.get(branch.comment.parent);
  breakCycles(branches);

  const shown = withAncestors(branches.filter(({ comment }) => !comment.deleted));
  const top: Branch[] = [];
  for (const branch of branches) {
    if (shown.has(branch)) (branch.parent?.replies ?? top).push(branch);
  }
  return top;
}

/** Where comments are each other's ancestors, as in a file edited by hand, moves one of them to the top. */
function breakCycles(branches: Branch[]): void {
  // Walks up from each branch until it meets a visited one. If the same walk visited that, it is in a cycle.
  const visitedFrom = new Map<Branch, Branch>();
  for (const start of branches) {
    let step: Branch | undefined = start;
    for (; step && !visitedFrom.has(step); step = step.parent) visitedFrom.set(step, start);
    if (step && visitedFrom.get(step) === start) step.parent = undefined;
  }
}

function withAncestors(branches: Branch[]): Set<Branch> {
  const found = new Set(branches);
  // A loop over a set also visits what is added on the way.
  for (const { parent } of found) if (parent) found.add(parent);
  return found;
}

/** Lists a tree in reading order. It does not recurse, as replies can be nested deeper than the call stack. */
export function flatten(branches: Branch[]): Branch[] {
  const flat: Branch[] = [];
  const stack = branches.toReversed();
  for (let branch = stack.pop(); branch; branch = stack.pop()) {
    flat.push(branch);
    for (const reply of branch.replies.toReversed()) stack.push(reply);
  }
  return flat;
}
