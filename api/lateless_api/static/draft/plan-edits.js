// Edits of the plan as a whole, and of how its file is read. draft.js says what an edit is.

import { capitalised, counted, someOf } from "../words.js";
import { changed, isSame, processorsOf, withCalendar, withTasks } from "./problem.js";

export const labelOf = (option) => capitalised(option.replaceAll("_", " "));

const replacing = (name, value) => (options) => [
  ...options.filter(([other]) => other !== name),
  ...(value === "" ? [] : [[name, value]]),
];

// The reader needs these too: a sheet with dates may not be readable, or mean the same, without them.
const TOLD_TO_THE_READER = ["start", "timezone", "day_length", "now"];

export const setField = (name, value, label = labelOf(name)) => ({
  label,
  field: name,
  apply: (problem) => changed(problem, { [name]: value }),
  read: TOLD_TO_THE_READER.includes(name) ? replacing(name, value) : undefined,
});

export const setHours = (week) => ({
  label: "Working hours",
  apply: (problem) => withCalendar(problem, { week }),
  read: replacing("calendar", week),
});

export const setHolidays = (holidays) => ({
  label: "Holidays",
  apply: (problem) => withCalendar(problem, { holidays }),
  read: replacing("holidays", holidays),
});

/** Sets fields of a processor's calendar, or with no `id` of the plan's. */
export const setCalendar = (id, label, fields, assumed) => ({
  label,
  apply(problem) {
    if (id === undefined) return withCalendar(problem, fields);
    const processors = processorsOf({ processors: problem.processors ?? assumed });
    return {
      ...problem,
      processors: processors.map((one) => (isSame(one.id, id) ? withCalendar(one, fields) : one)),
    };
  },
});

export const setCapacity = (id, capacity) => ({
  label: `${capacity} of ${id}`,
  apply: (problem) => withCapacity(problem, id, capacity),
});

/** The reader has to know of it too, since it then reads the column of that name. */
export const addResource = (id, capacity) => ({
  ...setCapacity(id, capacity),
  read: (options) => [...options, ["resource", `${id}=${capacity}`]],
});

function withCapacity(problem, id, capacity) {
  const resources = problem.resources ?? [];
  const all = resources.some((one) => isSame(one.id, id)) ? resources : [...resources, { id }];
  return { ...problem, resources: all.map((one) => (isSame(one.id, id) ? { ...one, capacity } : one)) };
}

/** Forgets the baseline, but for the work that has begun. */
export const planAfresh = () => ({
  label: "Planned afresh",
  isAfresh: true,
  apply(problem) {
    const begun = new Set(problem.tasks.filter((task) => task.done).map((task) => `${task.id}`));
    return changed(problem, {
      baseline: problem.baseline?.filter((row) => begun.has(`${row.id}`)),
      freeze: null,
    });
  },
});

/** `wanted` is a count, "unlimited", a list of ids, or "" for none. */
export const setProcessors = (wanted) => ({
  label: Number.isInteger(wanted) ? counted(wanted, "processor") : "Processors",
  apply(problem, remark) {
    const before = processorsOf(problem);
    const ids = Array.isArray(wanted) ? wanted : processorsOf({ processors: wanted }).map(({ id }) => id);
    const heirs = heirsOf(
      before.map(({ id }) => id),
      ids,
    );
    const kept = new Map(before.map((one) => [`${heirs.get(`${one.id}`)}`, one]));
    const list = ids.map((id) => ({ ...kept.get(`${id}`), id }));
    const isList = Array.isArray(wanted) || list.some((one) => Object.keys(one).length > 1);
    const next = changed(problem, { processors: isList ? list : wanted });
    return before.length ? handedOver(next, heirs, remark) : next;
  },
});

/** Who takes each one's place. Where as many come as go, they were renamed. */
function heirsOf(before, after) {
  const [had, has] = [before, after].map((ids) => new Map(ids.map((id) => [`${id}`, id])));
  const [gone, come] = [before.filter((id) => !has.has(`${id}`)), after.filter((id) => !had.has(`${id}`))];
  return new Map([
    ...has,
    ...(gone.length === come.length ? gone.map((id, place) => [`${id}`, come[place]]) : []),
  ]);
}

function handedOver(problem, heirs, remark) {
  const heir = (id) => heirs.get(`${id}`);
  const all = (ids) => ids?.map(heir).filter((id) => id !== undefined);
  const orphans = [];
  const tasks = withTasks(problem, (task) => {
    if (!task.allowed && !task.durations && !task.fixed) return task;
    const times = Object.entries(task.durations ?? {}).filter(([id]) => heirs.has(id));
    const next = changed(task, {
      allowed: all(task.allowed),
      // A task that no processor is left for has no duration either, which is the user's to settle.
      durations: times.length
        ? Object.fromEntries(times.map(([id, time]) => [heir(id), time]))
        : task.durations,
      fixed: heirs.has(`${task.fixed?.processor}`)
        ? { ...task.fixed, processor: heir(task.fixed.processor) }
        : task.fixed?.processor === undefined
          ? task.fixed
          : null,
    });
    if ((task.allowed && !next.allowed) || (task.fixed && !next.fixed)) orphans.push(task.id);
    return next;
  });
  if (orphans.length) remark(`Their processor is gone, so anyone may now do ${someOf(orphans)}.`);
  return changed(tasks, {
    setups: problem.setups
      ?.map((table) => (table.processors ? { ...table, processors: all(table.processors) } : table))
      .filter((table) => table.processors?.length !== 0),
    baseline: problem.baseline?.map((row) => ({ ...row, processor: heir(row.processor) ?? row.processor })),
  });
}

export const readWith = (name, value) => ({ label: labelOf(name), read: replacing(name, value) });

/** Adds to a list of rows. */
export const readRows = (name, rows) => ({
  label: `Row ${rows}`,
  read: (options) => replacing(name, [new Map(options).get(name), rows].filter(Boolean).join(","))(options),
});

/** `choice` is FIELD=COLUMN. `column`, where it is known, loses whatever field it was given before. */
export const readColumn = (choice, column) => ({
  label: column ? `Column “${column.header || column.number}”` : "A column",
  read(options) {
    const isIt = (name) => column && (name === column.header || name === `#${column.number}`);
    const others = options.flatMap(([name, value]) => {
      const [, field, columns] = (name === "column" && value.match(/^([^=]*)=(.+)$/s)) || [];
      if (!columns) return [[name, value]];
      const rest = isIt(columns) ? [] : columns.split(",").filter((one) => !isIt(one));
      return rest.length ? [[name, `${field}=${rest}`]] : [];
    });
    return [...others, ["column", choice]];
  },
});
