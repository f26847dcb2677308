// The gateway's advice as buttons. A fix is `{option, value}`; without a value its button leads to the field.

import { button, byId, goTo } from "../dom.js";
import {
  addResource,
  labelOf,
  readColumn,
  readRows,
  readWith,
  setField,
  setHours,
  setProcessors,
} from "../draft/plan-edits.js";
import { today } from "../draft/problem.js";
import { shortened, weekInWords } from "../words.js";
import { readProcessors, setMeaning } from "./settings.js";

const ORDERS = { dmy: "Day first", mdy: "Month first", ymd: "Year first" };
const READINGS = {
  skip_rows: (rows) => `Leave out row ${rows}`,
  keep_rows: (rows) => `Take row ${rows} as a task`,
  header_row: (row) => (row === "0" ? "There is no header" : `The header is in row ${row}`),
  default_duration: (span) => (span === "0" ? "Make them milestones" : `Give each ${span}`),
  end_day: (how) => (how === "included" ? "The last day is worked" : "The last day is not worked"),
  colons: (form) => (form === "mm:ss" ? "Read as minutes and seconds" : "Read as hours and minutes"),
  decimal: (mark) => `The decimal mark is a ${mark}`,
  encoding: (name) => `Read as ${name}`,
};
const FIELDS = {
  calendar: ["hours", "Set working hours"],
  holidays: ["country", "Choose holidays"],
  off: ["open-days-off", "Set days off"],
  start: ["start", "Set the start"],
  now: ["now", "Set today’s date"],
  freeze: ["freeze", "Set what is frozen"],
  processors: ["processors", "Set the processors"],
  objective: ["objective", "Choose the goal"],
  timezone: ["timezone", "Set the time zone"],
  day_length: ["day_length", "Set a day’s length"],
  resource: ["resources", "Set the resources"],
  column: ["reading", "Choose the column"],
};

/** Whether a warning could change the plan. */
export const isWeighty = ({ changes_plan, fixes }) =>
  changes_plan || fixes.some(({ option }) => option === "calendar");

/** The label and the edit of a fix that needs nothing more from the user. */
function answer({ option, value }, draft) {
  if (option === "start") return value === "today" && ["Start today", setField("start", today())];
  // These values in a message are only examples.
  if (value === null || ["timezone", "holidays", "now", "freeze", "off"].includes(option)) return null;
  if (option === "calendar") return [`Work ${weekInWords(value)}`, setHours(value)];
  if (option === "day_length") return [`A day is ${value}`, setField(option, value)];
  if (option === "objective") return null;
  if (option === "unit") return [`Numbers are ${value}`, setMeaning(draft, option, value)];
  if (option === "date_order") return [ORDERS[value], setMeaning(draft, option, value)];
  if (option === "processors") {
    const wanted = readProcessors(value, draft.problem);
    return wanted && [`Plan with ${value.replaceAll(",", ", ")}`, setProcessors(wanted)];
  }
  if (option === "resource") {
    const [, name, capacity] = value.match(/^(.*)=([\d.]+)$/s) ?? [];
    return name && [`Plan with ${capacity} of “${name}”`, addResource(name, Number(capacity))];
  }
  if (option !== "column") {
    const label =
      READINGS[option]?.(value) ??
      (value === "true" ? `Use ${option.replaceAll("_", " ")}` : `${labelOf(option)}: ${value}`);
    return [label, (option.endsWith("_rows") ? readRows : readWith)(option, value)];
  }
  const [, field, name] = value.match(/^([^=]*)=?(.*)$/s);
  const column = draft.inspection?.columns.find(
    ({ header, number }) => name === header || name === `#${number}`,
  );
  const [title, use] = [`“${column?.header || name}”`, draft.inspection?.fields[field] ?? labelOf(field)];
  const label = !name
    ? `Use no column as ${use}`
    : field === "meta"
      ? `Do not use ${title}`
      : `Use ${title} as ${use}`;
  return [label, readColumn(value, column)];
}

function wayToField({ option }) {
  const [id, label] = FIELDS[option] ?? [`option-${option}`, `Set “${labelOf(option)}”`];
  const isThere = byId(id) && !(id === "resources" && byId(id).parentElement.hidden);
  return isThere && [label, () => goTo(byId(id))];
}

/** `settle(edit)` makes the edit and solves. */
export function fixButtons({ fixes, message = "" }, draft, settle) {
  // A resource has no field until it exists, so the message's example makes it, and the user sets it then.
  const example = message.match(/as in --resource ("[^"]*"\S*?=[\d.]*\d|"[^"]*")/)?.[1].replaceAll('"', "");
  const actions = fixes.map((fix) => {
    const value = fix.value ?? (fix.option === "resource" && example ? example : null);
    const [label, edit] = answer({ ...fix, value }, draft) || [];
    return edit ? [label, () => settle(edit)] : wayToField(fix);
  });
  return [...new Map(actions.filter(Boolean))].map(([label, act]) => button(shortened(label, 80), act));
}
