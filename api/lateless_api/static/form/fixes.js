// The gateway's advice as buttons. A fix is `{option, value}`; without a value its button leads to the field.

import { button, byId, goTo } from "../dom.js";
import {
  labelOf,
  readColumn,
  readRows,
  readWith,
  setCapacity,
  setField,
  setHours,
  setProcessors,
} from "../draft/plan-edits.js";
import { today } from "../draft/problem.js";
import { shortened, weekInWords } from "../words.js";
import { readProcessors, setMeaning } from "./settings.js";

const ORDERS = { dmy: "Day first", mdy: "Month first", ymd: "Year first" };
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
    return name && [`Plan with ${capacity} of “${name}”`, setCapacity(name, Number(capacity))];
  }
  if (option === "skip_rows") return [`Leave out row ${value}`, readRows(option, value)];
  if (option === "keep_rows") return [`Take row ${value} as a task`, readRows(option, value)];
  if (option !== "column")
    return [
      value === "true" ? `Use ${option.replaceAll("_", " ")}` : `${labelOf(option)}: ${value}`,
      readWith(option, value),
    ];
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
  return byId(id) && [label, () => goTo(byId(id))];
}

/** `settle(edit)` makes the edit and solves. */
export function fixButtons(fixes, draft, settle) {
  const actions = fixes.map((fix) => {
    const [label, edit] = answer(fix, draft) || [];
    return edit ? [label, () => settle(edit)] : wayToField(fix);
  });
  return [...new Map(actions.filter(Boolean))].map(([label, act]) => button(shortened(label, 80), act));
}
