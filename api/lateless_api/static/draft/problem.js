// Questions about a problem document, and small changes that return another.

/** 7 and "7" are one id. */
export const isSame = (one, other) => `${one}` === `${other}`;

export const taskOf = (link) => link.task ?? link;

export const isFinished = (task) => Number(task.done) === 1;

/** Whether any work has its place from the baseline. */
export const hasPast = ({ tasks, freeze }) => freeze !== undefined || tasks.some((task) => task.done);

const isBlank = (value) =>
  value === undefined ||
  value === null ||
  value === "" ||
  (typeof value === "object" && !Object.keys(value).length);

/** A copy with other values. A field that would be blank is left out. */
export function changed(holder, fields) {
  const copy = { ...holder, ...fields };
  for (const [name, value] of Object.entries(fields)) if (isBlank(value)) delete copy[name];
  return copy;
}

export const withTasks = (problem, change) => ({ ...problem, tasks: problem.tasks.map(change) });

/** Text is short for a week. */
export const calendarOf = ({ calendar }) =>
  typeof calendar === "string" ? { week: calendar } : (calendar ?? {});

export const withCalendar = (holder, fields) =>
  changed(holder, { calendar: changed(calendarOf(holder), fields) });

/** As a list, also where they are only counted. */
export function processorsOf({ processors }) {
  if (Array.isArray(processors)) return processors;
  return Number.isInteger(processors) ? Array.from({ length: processors }, (_, id) => ({ id })) : [];
}

export const hasNames = ({ processors }) =>
  Array.isArray(processors) && processors.some(({ id }, place) => id !== place);

/** What was typed, as a document holds a time: a number where it is one, and otherwise the text. */
export const asTime = (text) =>
  /^-?(\d+([.]\d+|,\d\d?)?|\.\d+)$/.test(text) ? Number(text.replace(",", ".")) : text;

const LETTERS = { seconds: "s", minutes: "m", hours: "h", days: "d", weeks: "w" };

export function timeAsText(time, { unit }) {
  if (typeof time === "string")
    return time.replace(/^(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(?::00(?![.\d]))?/, "$1 $2");
  return isBlank(time) ? "" : `${time}${LETTERS[unit] ?? ""}`;
}

export function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}
