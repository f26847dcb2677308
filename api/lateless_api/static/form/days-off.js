// The dialog for days off and own hours: a row for everyone, and one for each processor.

import { wallParts } from "../clock.js";
import { button, byId, element } from "../dom.js";
import { ASSUMED_PROCESSORS } from "../draft/draft.js";
import { setCalendar } from "../draft/plan-edits.js";
import { calendarOf, processorsOf } from "../draft/problem.js";
import { processorName, shortened, someOf } from "../words.js";

const MOST_ROWS = 200;

function sayDay(entry) {
  if (Array.isArray(entry)) return entry.map(sayDay).join(" – ");
  const date = new Date(/^\d{4}-\d\d-\d\d$/.test(entry) ? entry : NaN);
  if (Number.isNaN(+date)) return `${entry}`.replace("T", " ");
  const { weekday, day, month } = wallParts(date);
  return `${weekday} ${day} ${month}`;
}

const holdersOf = (draft) => [
  { name: "Everyone", calendar: calendarOf(draft.problem) },
  ...processorsOf(draft.complete)
    .slice(0, MOST_ROWS)
    .map((one) => ({ id: one.id, name: processorName(one.id), calendar: calendarOf(one) })),
];

export class DaysOff {
  #draft = null;
  #edit;

  constructor(edit) {
    this.#edit = edit;
    byId("open-days-off").onclick = () => {
      byId("people").replaceChildren(...holdersOf(this.#draft).map((holder) => this.#row(holder)));
      byId("days-off").showModal();
    };
  }

  show(draft) {
    this.#draft = draft;
    const absent = holdersOf(draft).filter(({ calendar }) => calendar.off);
    byId("days-off-summary").textContent = someOf(
      absent.map(({ name, calendar }) => `${name}: ${calendar.off.map(sayDay).join(", ")}`),
    );
  }

  #row({ id, name, calendar }) {
    const change = (label, fields) =>
      this.#edit(setCalendar(id, `${label} of ${shortened(name, 40)}`, fields, ASSUMED_PROCESSORS));
    const [from, to] = ["First", "Last"].map((which) =>
      element("input", { type: "date", ariaLabel: `${which} day off: ${name}` }),
    );
    const chips = element("ul", { className: "chips" });
    let off = calendar.off ?? [];
    const setOff = (entries) => {
      change("Days off", { off: (off = entries) });
      showChips();
      from.focus();
    };
    const chip = (entry) => {
      const remove = button("×", () => setOff(off.filter((other) => other !== entry)), "link");
      remove.ariaLabel = `Remove ${sayDay(entry)}: ${name}`;
      return element("li", {}, sayDay(entry), remove);
    };
    const showChips = () => chips.replaceChildren(...off.map(chip));
    const add = (event) => {
      event?.preventDefault();
      const days = [...new Set([from.value, to.value].filter(Boolean))].sort();
      from.value = to.value = "";
      if (days.length) setOff([...off, days.length > 1 ? days : days[0]]);
    };
    // A day that was entered but not added is meant all the same.
    byId("days-off").addEventListener("close", () => add(), { once: true });
    const hours = element("input", {
      value: calendar.week ?? "",
      placeholder: "own hours: mon-thu 9-15",
      ariaLabel: `Own hours: ${name}`,
      onchange: ({ target }) => change("Hours", { week: target.value.trim() }),
    });
    showChips();
    const adding = element(
      "form",
      { onsubmit: add },
      from,
      "to",
      to,
      element("button", { ariaLabel: `Add days off: ${name}` }, "Add"),
    );
    return element(
      "li",
      {},
      element("strong", {}, name),
      element("div", {}, adding, chips),
      id !== undefined && hours,
    );
  }
}
