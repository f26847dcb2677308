// A list for each processor, to hand out. It is also the chart's equivalent in text.

import { button, byId, element } from "../dom.js";
import { counted, decimal, processorName, shortened } from "../words.js";
import { downloadButtons } from "./downloads.js";

const ON_SCREEN = { lists: 24, rows: 50 };
const ON_PAPER = { lists: 200, rows: 1000 };

export class Lists {
  #solved = null;

  constructor() {
    addEventListener("beforeprint", () => this.#fill(ON_PAPER));
    addEventListener("afterprint", () => this.#fill(ON_SCREEN));
  }

  show(solved) {
    this.#solved = solved;
    this.#fill(ON_SCREEN);
  }

  #fill({ lists, rows }) {
    if (!this.#solved) return;
    const ids = this.#solved.plan.processorIds;
    const more = button(`Show more of the ${decimal(ids.length)}`, () =>
      this.#fill({ lists: lists * 2, rows }),
    );
    const shown = ids.slice(0, lists).map((id, lane) => list(this.#solved, id, lane, rows));
    byId("lists").replaceChildren(...shown, ...(ids.length > lists ? [more] : []));
  }
}

function list(solved, id, lane, most) {
  const { plan } = solved;
  const tasks = plan.byProcessor.tasks[lane].filter((task) => plan.done(task) < 1);
  const items = element("ol");
  const more = button("", () => extend(4 * most), "link");
  const extend = (count) => {
    items.append(
      ...tasks.slice(items.children.length, items.children.length + count).map((task) => item(plan, task)),
    );
    const rest = tasks.length - items.children.length;
    Object.assign(more, { hidden: !rest, textContent: `and ${decimal(rest)} more` });
  };
  extend(most);
  const title = element(
    "h3",
    {},
    shortened(processorName(id), 60),
    element("span", { className: "hint" }, ` ${counted(tasks.length, "task")} to do`),
  );
  const downloads = element(
    "div",
    { className: "downloads" },
    ...(tasks.length ? downloadButtons(solved, id) : []),
  );
  return element("article", {}, element("div", { className: "heading" }, title, downloads), items, more);
}

function item(plan, task) {
  const { setup } = plan.row(task);
  const remarks = [
    plan.done(task) > 0 && `${Math.round(plan.done(task) * 100)}% done`,
    setup && `${plan.clock.span(setup)} set-up first`,
    plan.standing(task),
  ];
  return element(
    "li",
    { className: plan.isLate(task) ? "late" : "" },
    element("span", {}, shortened(plan.names[task], 200)),
    element("span", { className: "standing" }, remarks.filter(Boolean).join(", ")),
    element("span", { className: "hint" }, plan.clock.stretch(plan.start[task], plan.end[task])),
  );
}
