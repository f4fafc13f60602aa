import type { Comment } from "./comment.ts";

export interface Branch {
  comment: Comment;
  parent?: Branch;
  replies: Branch[];
}

/**
 * Arranges a flat thread by `parent`. A comment whose parent is missing goes to the top, and so
 * does the first of a cycle. A removed comment stays only while something under it does.
 */
export function treeOf(comments: Comment[]): Branch[] {
  const branches = new Map<string, Branch>();
  for (const comment of comments) branches.set(comment.id, { comment, replies: [] });
  for (const branch of branches.values()) branch.parent = branches.get(branch.comment.parent ?? "");

  const firstReachedFrom = new Map<Branch, Branch>();
  const shown = new Set<Branch>();
  for (const start of branches.values()) {
    let step: Branch | undefined = start;
    for (; step && !firstReachedFrom.has(step); step = step.parent) {
      firstReachedFrom.set(step, start);
    }
    if (step && firstReachedFrom.get(step) === start) step.parent = undefined;
    if (start.comment.deleted) continue;
    for (step = start; step && !shown.has(step); step = step.parent) shown.add(step);
  }

  const top: Branch[] = [];
  for (const branch of branches.values()) {
    if (shown.has(branch)) (branch.parent?.replies ?? top).push(branch);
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
