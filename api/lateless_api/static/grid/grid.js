// The tasks as a grid to edit. Only the rows in view are elements, so its size does not matter.

import { byId, element, setText } from "../dom.js";
import { isFinished, isSame, processorsOf } from "../draft/problem.js";
import { Fault } from "../draft/source.js";
import { counted, decimal } from "../words.js";
import { COLUMNS } from "./columns.js";
import { controlsOf, fillRow, makeRow } from "./row.js";

const ROW_HEIGHT = 40; // as in grid.css
const ROWS_DRAWN = 36;
const ROWS_ABOVE = 8;
const MOST_SUGGESTIONS = 300;
const FILTERS = {
  all: () => true,
  open: (task) => !isFinished(task),
  late: (task, plan) => plan?.isLate(plan.indexOf(task.id)),
  bottleneck: (task, plan) => plan?.inBottleneck[plan.indexOf(task.id)],
  changed: (task, plan) => plan?.changeOf(plan.indexOf(task.id)),
};

export class Grid {
  #scroller = byId("grid-scroller");
  #body = byId("tasks").tBodies[0];
  #rows = new Map(); // by their place among #tasks
  #tasks = [];
  #columns = [];
  #context = null;
  #current = 0; // the one row that Tab visits
  #actions;

  /** `actions` are `edit(edit)` and `reveal(task of the plan)`. */
  constructor(actions) {
    this.#actions = actions;
    this.#scroller.onscroll = () => this.#draw();
    byId("task-search").oninput = byId("task-filter").onchange = () => {
      this.#scroller.scrollTop = this.#current = 0;
      this.show(this.#context);
    };
    byId("all-columns").onchange = () => this.show(this.#context);
    byId("add-task").onclick = () => this.goTo();
    this.#body.onchange = ({ target }) => this.#commit(target);
    this.#body.onclick = ({ target }) => target.closest("button") && this.#press(target.closest("button"));
    this.#body.onkeydown = (event) => this.#onKey(event);
    this.#body.addEventListener("focusin", ({ target }) => {
      this.#current = this.#locate(target).place;
      this.#markCurrent();
    });
  }

  /** `context` is `{problem, plan, fault}`. */
  show(context) {
    const { problem, plan } = (this.#context = context);
    const [words, filter] = [
      byId("task-search").value.trim().toLowerCase(),
      FILTERS[byId("task-filter").value],
    ];
    const matches = (task) => `${task.id} ${plan?.titleOf(task.id) ?? ""}`.toLowerCase().includes(words);
    this.#tasks = problem.tasks.filter((task) => filter(task, plan) && (!words || matches(task)));
    this.#chooseColumns();
    byId("tasks").classList.toggle(
      "has-durations",
      problem.tasks.some((task) => task.durations),
    );
    this.#draw({ refill: true });
    const share = this.#tasks.length < problem.tasks.length ? `${decimal(this.#tasks.length)} of ` : "";
    byId("task-count").textContent = share + counted(problem.tasks.length, "task");
    byId("tasks").ariaRowCount = this.#tasks.length + 2;
    suggest("processor-names", processorsOf(problem));
    suggest("task-names", problem.tasks);
  }

  reset() {
    this.#clearFilters();
    this.#scroller.scrollTop = this.#current = 0;
    this.#columns = [];
    setText("grid-note", "");
  }

  /** Puts the keyboard on a task's cell. Without an id, on the row that takes a new task. */
  goTo(id, field) {
    byId("tasks-tab").click();
    this.#clearFilters();
    this.show(this.#context);
    const place =
      id === undefined ? this.#tasks.length : this.#tasks.findIndex((task) => isSame(task.id, id));
    this.#focus(
      place,
      Math.max(
        this.#columns.findIndex((column) => column.field === field),
        0,
      ),
    );
  }

  #clearFilters() {
    [byId("task-search").value, byId("task-filter").value] = ["", "all"];
  }

  /** A column that is there stays, or it would vanish under the hand that empties its last cell. */
  #chooseColumns() {
    const wantsAll = byId("all-columns").checked;
    const isKept = (column) => this.#columns.includes(column) && this.#body.contains(document.activeElement);
    const columns = COLUMNS.filter(
      (column) =>
        !column.isUsed ||
        (wantsAll && column.edit) ||
        isKept(column) ||
        this.#context.problem.tasks.some((task) => column.isUsed(task, this.#context)),
    );
    if (columns.length === this.#columns.length && columns.every((column) => this.#columns.includes(column)))
      return;
    this.#columns = columns;
    const header = ({ field, title, name }) =>
      element("th", { className: field, ariaLabel: name ?? null }, title);
    byId("tasks").tHead.replaceChildren(element("tr", {}, ...columns.map(header)));
    for (const place of [...this.#rows.keys()]) this.#drop(place);
  }

  #draw({ refill = false } = {}) {
    const count = this.#tasks.length + 1;
    const first = Math.max(
      Math.min(Math.floor(this.#scroller.scrollTop / ROW_HEIGHT) - ROWS_ABOVE, count - ROWS_DRAWN),
      0,
    );
    const last = Math.min(first + ROWS_DRAWN, count);
    const leaving = [...this.#rows].filter(([place]) => place < first || place >= last);
    // What was typed in a row that scrolls away is entered first, and that draws again.
    if (leaving.some(([, row]) => row.contains(document.activeElement))) {
      this.#scroller.focus({ preventScroll: true });
      return this.#draw({ refill });
    }
    for (const [place] of leaving) this.#drop(place);
    for (let place = last - 1; place >= first; place--) {
      const isNew = !this.#rows.has(place);
      if (isNew) {
        this.#rows.set(place, Object.assign(makeRow(this.#columns), { ariaRowIndex: place + 2 }));
        this.#body.insertBefore(this.#rows.get(place), this.#rows.get(place + 1) ?? null);
      }
      if (isNew || refill) this.#fill(place);
    }
    byId("grid-rows").style.padding = `${first * ROW_HEIGHT}px 0 ${(count - last) * ROW_HEIGHT}px`;
    this.#current = Math.min(Math.max(this.#current, first), last - 1);
    this.#markCurrent();
  }

  /** A result that arrives must not wipe out what is being typed. */
  #fill(place) {
    const [row, typing] = [this.#rows.get(place), document.activeElement];
    const typed =
      row.contains(typing) && typing.type === "text" && typing.value !== typing.title ? typing.value : null;
    fillRow(row, this.#columns, this.#tasks[place], this.#context);
    if (typed !== null) typing.value = typed;
  }

  #drop(place) {
    this.#rows.get(place).remove();
    this.#rows.delete(place);
  }

  #markCurrent() {
    for (const [place, row] of this.#rows)
      for (const control of row.querySelectorAll("input, button"))
        control.tabIndex = place === this.#current ? 0 : -1;
  }

  #locate(control) {
    const place = control.closest("tr").ariaRowIndex - 2;
    return { place, task: this.#tasks[place], index: control.closest("td").cellIndex };
  }

  #focus(place, index) {
    if (place < 0 || place > this.#tasks.length) return;
    if (!this.#rows.has(place)) {
      this.#scroller.scrollTop = (place - 3) * ROW_HEIGHT;
      this.#draw();
    }
    const controls = controlsOf(this.#rows.get(place));
    const control = controls[index].hidden ? controls[0] : controls[index];
    control.focus();
    control.select?.();
  }

  /** Returns whether the entry was taken. */
  #commit(control) {
    const { task, index } = this.#locate(control);
    const value = control.type === "checkbox" ? control.checked : control.value.trim();
    if (control.type === "text" && value === control.title.trim()) return true;
    try {
      const edit = this.#columns[index].edit(value, task, this.#context);
      if (!task) this.#clearFilters();
      control.title = control.type === "text" ? control.value : "";
      setText("grid-note", "");
      this.#actions.edit(edit);
      return true;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      setText("grid-note", error.message);
      if (control.type === "checkbox") control.checked = !value;
      else control.ariaInvalid = "true";
      return false;
    }
  }

  #press(control) {
    const { task, index } = this.#locate(control);
    if (this.#columns[index].kind === "plan") this.#actions.reveal(this.#context.plan.indexOf(task.id));
    else this.#actions.edit(this.#columns[index].edit(null, task));
  }

  #onKey(event) {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const { place, task, index } = this.#locate(target);
    const isText = target.type === "text";
    if (key === "Escape" && isText) {
      Object.assign(target, { value: target.title, ariaInvalid: null });
      return setText("grid-note", "");
    }
    // A name in the last row makes a task, whose duration comes next.
    const isNaming = !task && target.value.trim() && (key === "Enter" || (key === "Tab" && !event.shiftKey));
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: isText && (event.shiftKey ? -1 : 1) }[key];
    if (!step && !isNaming) return;
    event.preventDefault();
    if (isText && !this.#commit(target)) return;
    if (isNaming) this.goTo(this.#tasks.at(-1).id, "duration");
    else this.#focus(place + step, index);
  }
}

function suggest(id, holders) {
  const names = holders.length > MOST_SUGGESTIONS ? [] : holders.map((holder) => `${holder.id}`);
  if (`${names}` !== `${[...byId(id).options].map(({ value }) => value)}`)
    byId(id).replaceChildren(...names.map((value) => element("option", { value })));
}
