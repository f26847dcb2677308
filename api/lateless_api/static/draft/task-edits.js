// Edits of tasks. draft.js says what an edit is.

import { counted, shortened, someOf } from "../words.js";
import { changed, isFinished, isSame, taskOf, withTasks } from "./problem.js";

const named = (id) => `“${shortened(`${id}`, 40)}”`;

export const setTask = (id, what, fields) => ({
  label: `${what} of ${named(id)}`,
  follows: `Added ${named(id)}`,
  apply: (problem) => withTasks(problem, (task) => (isSame(task.id, id) ? changed(task, fields) : task)),
});

export const addTask = (id) => ({
  label: `Added ${named(id)}`,
  apply: (problem) =>
    problem.tasks.some((task) => isSame(task.id, id))
      ? problem
      : { ...problem, tasks: [...problem.tasks, { id }] },
});

/** Replaces every mention of a task by another id, or by none. */
function redirect(problem, id, others) {
  const swap = (link) =>
    isSame(taskOf(link), id)
      ? others.map((other) => (link.task === undefined ? other : { ...link, task: other }))
      : [link];
  const exclusions = problem.exclusions
    ?.map((group) => group.flatMap(swap))
    .filter((group) => group.length > 1);
  return withTasks(changed(problem, { exclusions }), (task) =>
    task.after ? changed(task, { after: task.after.flatMap(swap) }) : task,
  );
}

export const removeTask = (id) => ({
  label: `Removed ${named(id)}`,
  apply(problem, remark) {
    const waiting = problem.tasks.filter((task) => task.after?.some((link) => isSame(taskOf(link), id)));
    if (waiting.length) remark(`No longer waiting for it: ${someOf(waiting.map((task) => task.id))}.`);
    return redirect({ ...problem, tasks: problem.tasks.filter((task) => !isSame(task.id, id)) }, id, []);
  },
});

export const renameTask = (id, name) => ({
  label: `Renamed ${named(id)}`,
  apply(problem) {
    const rename = (holder) => (isSame(holder.id, id) ? { ...holder, id: name } : holder);
    const renamed = changed(withTasks(problem, rename), { baseline: problem.baseline?.map(rename) });
    return redirect(renamed, id, [name]);
  },
});

/** The ids that `next` leads to from one, with that one. */
function reachable(id, next) {
  const found = new Set([`${id}`]);
  for (const one of found) for (const other of next(one)) found.add(`${other}`);
  return found;
}

/** A pinned task may follow only pinned or finished ones, so those before it are pinned with it. */
export const pin = (id, placeOf) => ({
  label: `Pinned ${named(id)}`,
  apply(problem, remark) {
    const open = new Map(
      problem.tasks.filter((task) => !task.fixed && !isFinished(task)).map((task) => [`${task.id}`, task]),
    );
    const earlier = (one) => (open.get(one)?.after ?? []).map(taskOf).filter((other) => open.has(`${other}`));
    const pinned = reachable(id, earlier);
    if (pinned.size > 1) remark(`The ${counted(pinned.size - 1, "task")} that it waits for got a pin too.`);
    return withTasks(problem, (task) =>
      pinned.has(`${task.id}`) ? changed(task, { fixed: placeOf(task.id) }) : task,
    );
  },
});

export const unpin = (id) => ({
  label: `Unpinned ${named(id)}`,
  apply(problem, remark) {
    const links = problem.tasks.flatMap((task) =>
      task.fixed && !isFinished(task) ? (task.after ?? []).map((link) => [`${taskOf(link)}`, task.id]) : [],
    );
    const followers = Map.groupBy(links, ([earlier]) => earlier);
    const freed = reachable(id, (one) => (followers.get(one) ?? []).map(([, later]) => later));
    if (freed.size > 1) remark(`The pin came off ${counted(freed.size - 1, "task")} after it too.`);
    return withTasks(problem, (task) => (freed.has(`${task.id}`) ? changed(task, { fixed: null }) : task));
  },
});

/** `shares` leads from an id, as text, to how much of the task is done. */
export const markProgress = (shares) => ({
  label: `Progress of ${counted(shares.size, "task")}`,
  apply: (problem) =>
    withTasks(problem, (task) =>
      shares.has(`${task.id}`) ? { ...task, done: shares.get(`${task.id}`) } : task,
    ),
});
