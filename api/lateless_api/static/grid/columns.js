// The grid's columns. Each shows a part of a task, and turns what is entered into edits.
//
// `show` and `edit` get the task, and `{problem, plan}`. A column with `isUsed` is optional: it is there if
// any task uses it, or if the user asks for all.

import { setCapacity, setProcessors } from "../draft/plan-edits.js";
import { asTime, hasNames, isFinished, isSame, processorsOf, timeAsText } from "../draft/problem.js";
import { Fault } from "../draft/source.js";
import { addTask, pin, removeTask, renameTask, setTask, unpin } from "../draft/task-edits.js";
import { finder, linksAsText, pairsAsText, readLinks, readList, readPairs } from "./cell-text.js";

const refuse = (text) => {
  throw new Fault({ text });
};

const time = (field, title) => ({
  field,
  title,
  show: (task, { problem }) => timeAsText(task[field], problem),
  edit: (text, task) => setTask(task.id, title, { [field]: asTime(text) }),
});

const optional = (column) => ({ ...column, isUsed: (task) => task[column.field] !== undefined });

function rename(text, task, { problem }) {
  if (problem.tasks.some(({ id }) => isSame(id, text))) refuse(`There is a task “${text}” already.`);
  if (!text) refuse("A task needs a name.");
  return task ? renameTask(task.id, text) : addTask(text);
}

function setDuration(text, task) {
  const fields =
    /\D: /.test(text) || (task.durations && text.includes(": "))
      ? { durations: readPairs(text), duration: null, allowed: null }
      : { durations: null, duration: asTime(text) };
  return setTask(task.id, "Duration", fields);
}

/** A name that is new joins the processors. */
function setOwners(text, task, { problem }) {
  if (task.durations) refuse("This task has a duration for each processor that may do it. Change those.");
  const ids = processorsOf(problem).map(({ id }) => id);
  const strangers = [];
  const allowed = readList(text, finder(ids), (name) => strangers.push(name) && name);
  const edit = setTask(task.id, "Owner", { allowed });
  if (!strangers.length) return edit;
  if (problem.processors && !hasNames(problem))
    refuse(`There is no processor “${strangers[0]}”. Enter the names under Processors first.`);
  return together(
    edit,
    setProcessors([...ids, ...strangers]),
    `New among the processors: ${strangers.join(", ")}.`,
  );
}

/** A resource that is new gets as much as this task needs. */
function setUses(text, task, { problem }) {
  const uses = readPairs(text);
  const isNew = ([name]) => !problem.resources?.some(({ id }) => isSame(id, name));
  return Object.entries(uses)
    .filter(isNew)
    .reduce(
      (edit, [name, amount]) => together(edit, setCapacity(name, amount), `New resource: ${name}.`),
      setTask(task.id, "Resources", { uses }),
    );
}

const together = (edit, first, note) => ({
  label: edit.label,
  apply(problem, remark) {
    remark(note);
    return edit.apply(first.apply(problem, remark), remark);
  },
});

function setShare(text, task) {
  const percent = asTime(text.replace(/\s*%$/, "") || "0");
  if (!(percent >= 0 && percent <= 100)) refuse("Progress is a percentage, from 0 to 100.");
  return setTask(task.id, "Progress", { done: percent / 100 || null });
}

export const COLUMNS = [
  { field: "id", title: "Task", show: (task) => `${task.id}`, edit: rename },
  {
    field: "name",
    title: "Name",
    kind: "text",
    isUsed: (task, { plan }) => plan?.titleOf(task.id),
    show: (task, { plan }) => plan?.titleOf(task.id) ?? "",
  },
  {
    field: "duration",
    title: "Duration",
    show: ({ duration, durations }, { problem }) =>
      durations ? pairsAsText(durations, (one) => timeAsText(one, problem)) : timeAsText(duration, problem),
    edit: setDuration,
  },
  optional(time("release", "Not before")),
  time("due", "Due"),
  {
    field: "allowed",
    title: "Owner",
    list: "processor-names",
    show: (task) => task.allowed?.join(", ") ?? "",
    edit: setOwners,
  },
  {
    field: "after",
    title: "Waits for",
    list: "task-names",
    show: (task, { problem }) => linksAsText(task.after, problem),
    edit: (text, task, { problem }) => setTask(task.id, "Links", { after: readLinks(text, task, problem) }),
  },
  optional({ ...time("weight", "Weight"), show: (task) => `${task.weight ?? ""}` }),
  optional({
    field: "family",
    title: "Family",
    show: (task) => `${task.family ?? ""}`,
    edit: (text, task) => setTask(task.id, "Family", { family: text }),
  }),
  optional({ field: "uses", title: "Resources", show: (task) => pairsAsText(task.uses), edit: setUses }),
  {
    field: "finished",
    title: "Done",
    kind: "checkbox",
    show: isFinished,
    edit: (isDone, task) => setTask(task.id, "Progress", { done: isDone || null }),
  },
  {
    field: "done",
    title: "%",
    name: "Percent done",
    show: (task) => (task.done ? `${Math.round(task.done * 100)}` : ""),
    edit: setShare,
  },
  {
    field: "fixed",
    title: "Pin",
    kind: "checkbox",
    show: (task) => Boolean(task.fixed),
    edit(isPinned, task, { plan }) {
      if (!isPinned) return unpin(task.id);
      if (!plan?.placeOf(task.id)) refuse("A pin keeps a task where it is planned. Solve first.");
      return pin(task.id, plan.placeOf);
    },
  },
  { field: "planned", title: "Planned", kind: "plan" },
  { field: "remove", title: "", name: "Remove", kind: "button", edit: (_, task) => removeTask(task.id) },
];
