// One row of the grid. It is made once for a place in view, and filled with whichever task lies there.

import { element } from "../dom.js";
import { shortened } from "../words.js";

function controlOf({ kind, list }) {
  if (kind === "text") return element("span");
  if (kind === "plan")
    return element(
      "button",
      { type: "button", title: "Show it in the chart" },
      element("span"),
      element("span"),
    );
  if (kind === "button") return element("button", { type: "button" }, "×");
  const input = element("input", { type: kind ?? "text", spellcheck: false, autocomplete: "off" });
  if (list) input.setAttribute("list", list);
  return input;
}

export const makeRow = (columns) =>
  element(
    "tr",
    {},
    ...columns.map((column) => element("td", { className: column.field }, controlOf(column))),
  );

export const controlsOf = (row) => [...row.cells].map((cell) => cell.firstChild);

/** Without a task it is the last row, which takes a new one. */
export function fillRow(row, columns, task, context) {
  const { plan, fault } = context;
  const planned = task && plan?.indexOf(task.id);
  row.className = [plan?.isLate(planned) && "late", Number(task?.done) === 1 && "finished"]
    .filter(Boolean)
    .join(" ");
  controlsOf(row).forEach((control, place) => {
    const column = columns[place];
    const what = column.name ?? column.title;
    Object.assign(control, { hidden: !task && place > 0, ariaLabel: null, ariaInvalid: null });
    if (!task)
      return (
        place ||
        Object.assign(control, { value: "", placeholder: "Add a task", ariaLabel: "New task", title: "" })
      );
    if (column.kind === "plan") return fillPlanned(control, plan, planned);
    const value = column.show?.(task, context);
    if (column.kind === "text") return Object.assign(control, { textContent: value, title: value });
    control.ariaLabel = `${what}: ${shortened(`${task.id}`, 80)}`;
    control.ariaInvalid = fault?.field === column.field && `${fault.task}` === `${task.id}` ? "true" : null;
    if (column.kind === "checkbox") control.checked = value;
    else if (!column.kind) Object.assign(control, { value, title: value, placeholder: "" });
  });
}

function fillPlanned(control, plan, task) {
  control.hidden = task === undefined;
  if (control.hidden) return;
  const [who, when] = control.children;
  who.textContent = [plan.hasPlace(task) && plan.processorOf(task), plan.standing(task)]
    .filter(Boolean)
    .join(" · ");
  when.textContent = plan.hasPlace(task) ? plan.clock.stretch(plan.start[task], plan.end[task]) : "";
}
