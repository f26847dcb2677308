// The schedule as a table that can be searched. It is also the chart's equivalent in text.

import { button, byId, element } from "../dom.js";
import { counted, decimal } from "../words.js";

const FIRST_ROWS = 25;
const MORE_ROWS = 200;

export function showTasks(plan, onPick) {
  const body = byId("tasks").tBodies[0];
  let matches = [];

  const extend = (count) => {
    body.append(
      ...matches.slice(body.rows.length, body.rows.length + count).map((task) => row(plan, task, onPick)),
    );
    const isWhole = body.rows.length === matches.length;
    byId("more-tasks").hidden = isWhole;
    byId("task-count").textContent =
      (isWhole ? "" : `${decimal(body.rows.length)} of `) + counted(matches.length, "task");
  };
  const refill = () => {
    matches = matching(plan, byId("task-search").value.trim().toLowerCase(), byId("task-filter").value);
    body.replaceChildren();
    extend(FIRST_ROWS);
  };

  Object.assign(byId("task-search"), { value: "", oninput: refill });
  Object.assign(byId("task-filter"), { value: "all", onchange: refill });
  byId("more-tasks").onclick = () => extend(MORE_ROWS);
  refill();
}

function matching(plan, words, filter) {
  const tasks = plan.byStart.filter((task) => plan.names[task].toLowerCase().includes(words));
  if (filter === "late") return tasks.filter(plan.isLate).sort((a, b) => plan.lateness[b] - plan.lateness[a]);
  return filter === "bottleneck" ? tasks.filter((task) => plan.inBottleneck[task]) : tasks;
}

function row(plan, task, onPick) {
  const cells = [
    button(plan.names[task], () => onPick(task), "link"),
    plan.lanes[plan.lane[task]],
    plan.clock.moment(plan.start[task]),
    plan.isMilestone(task) ? plan.clock.moment(plan.end[task]) : plan.clock.ending(plan.end[task]),
    plan.hasDue(task) ? plan.clock.lateness(plan.lateness[task]) : "",
  ];
  return element(
    "tr",
    { className: plan.isLate(task) ? "late" : "" },
    ...cells.map((cell) => element("td", {}, cell)),
  );
}
