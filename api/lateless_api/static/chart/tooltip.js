// The facts about one task, in a box beside its bar.

import { byId, described, element } from "../dom.js";
import { decimal, shortened } from "../words.js";
import { clamp } from "./viewport.js";

const MOST_NAMES = 5;
const MOST_META = 6;
const GAP = 14;

let describedTask = null;

export function hideTooltip() {
  byId("tooltip").hidden = true;
  describedTask = null;
}

export function showTooltip(view, task) {
  const tooltip = byId("tooltip");
  // Written only on a change, since a screen reader reads it out each time.
  if (task !== describedTask) {
    const title = element("strong", {}, shortened(view.plan.names[task], 200));
    tooltip.replaceChildren(title, element("dl", {}, ...described(facts(view.plan, task))));
    describedTask = task;
  }
  const { left, right, top } = view.box(task);
  tooltip.hidden = right < view.left - 1 || left > view.right + 1;
  const middle = (Math.max(left, view.left) + Math.min(right, view.right)) / 2;
  tooltip.style.left = `${clamp(middle - tooltip.offsetWidth / 2, 0, view.width - tooltip.offsetWidth)}px`;
  tooltip.style.top = `${topFor(view, top, tooltip.offsetHeight)}px`;
}

/** Clear of all lanes where they are few, so that it hides no link. Otherwise next to the task's lane. */
function topFor(view, barTop, height) {
  const [from, to] = view.height < 330 ? [GAP, view.height - GAP] : [barTop, barTop + view.barHeight];
  const frame = byId("chart-frame").getBoundingClientRect().top;
  const fitsBelow = frame + to + GAP + height <= innerHeight;
  return fitsBelow || frame + from - GAP < height ? to + GAP : from - GAP - height;
}

function facts(plan, task) {
  const { clock } = plan;
  const { setup, meta } = plan.row(task);
  const was = plan.changeOf(task) && plan.was[task];
  const names = (tasks) => {
    const listed = tasks
      .slice(0, MOST_NAMES)
      .map((one) => shortened(plan.names[one], 40))
      .join(", ");
    return tasks.length > MOST_NAMES ? `${listed} and ${decimal(tasks.length - MOST_NAMES)} more` : listed;
  };
  return [
    ["Processor", shortened(plan.byProcessor.names[plan.lane[task]], 60)],
    setup && ["Set-up first", clock.span(setup)],
    ["Starts", clock.moment(plan.start[task])],
    !plan.isMilestone(task) && [
      "Ends",
      `${clock.ending(plan.end[task])} (takes ${clock.span(plan.length[task])})`,
    ],
    plan.done(task) > 0 && ["Done", `${Math.round(plan.done(task) * 100)}%`],
    was && [
      "Was planned",
      [clock.moment(was.start), was.processor].filter((part) => part !== null).join(", on "),
    ],
    plan.release[task] > 0 && ["Ready from", clock.moment(plan.release[task])],
    plan.hasDue(task) && ["Due", clock.ending(plan.due[task])],
    plan.hasDue(task) && ["Lateness", clock.lateness(plan.lateness[task])],
    plan.after[task].length > 0 && ["Waits for", names(plan.after[task])],
    plan.before(task).length > 0 && ["Holds up", names(plan.before(task))],
    ...plan.resources.flatMap(({ name, tasks, amounts }) =>
      tasks.includes(task)
        ? [["Uses", `${decimal(amounts[tasks.indexOf(task)])} of ${shortened(name, 40)}`]]
        : [],
    ),
    plan.inBottleneck[task] > 0 && ["Bottleneck", "is part of it"],
    ...metaFacts(meta),
  ];
}

function metaFacts(meta) {
  if (meta === undefined || meta === null) return [];
  const entries = typeof meta === "object" && !Array.isArray(meta) ? Object.entries(meta) : [["Meta", meta]];
  const text = (value) => shortened(typeof value === "string" ? value : JSON.stringify(value), 100);
  return entries.slice(0, MOST_META).map(([name, value]) => [shortened(name, 30), text(value)]);
}
