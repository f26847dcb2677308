// A job's verdict: what the plan means, what to check, what changed, the bottleneck and the figures.

import { announce, button, byId, described, element, goTo } from "../dom.js";
import { ASSUMED_PROCESSORS } from "../draft/draft.js";
import { planAfresh } from "../draft/plan-edits.js";
import { fixButtons, isWeighty } from "../form/fixes.js";
import { readingInBrief } from "../reading/reading.js";
import { counted, decimal, OBJECTIVE_NAMES } from "../words.js";
import { downloadButtons } from "./downloads.js";

const ENDINGS = {
  iterations: "The search used up its iterations.",
  time_limit: "A longer time limit may settle that.",
  cancel: "The search was stopped early.",
};
const TARGETS = {
  true: "The target is met.",
  false: "The target cannot be met.",
  null: "The target is not met so far.",
};

/** `solved` is `{job, chart, plan, name}`. `settle(edit)` makes an edit and solves. */
export function showVerdict(solved, draft, settle) {
  const { job, chart, plan, name } = solved;
  const { result } = job;
  const [standing, assurance] = chart.assurance;
  const remarks = [
    assurance,
    result.status !== "optimal" && ENDINGS[result.search.stopped_by],
    TARGETS[result.meets_target],
  ];
  const bottleneck = result.bottleneck ? [element("strong", {}, "Bottleneck: "), result.bottleneck.text] : [];

  document.title = `${name} · lateless`;
  byId("job-name").textContent = caption(solved);
  byId("outcome").textContent = chart.outcome;
  Object.assign(byId("status"), { className: `badge ${result.status}`, textContent: standing });
  byId("assurance").textContent = remarks.filter(Boolean).join(" ");
  byId("bottleneck").replaceChildren(...bottleneck);
  byId("metrics").replaceChildren(...described(figures(result, plan.clock)));
  byId("downloads").replaceChildren(byId("downloads").firstElementChild, ...downloadButtons(solved));
  byId("changes").hidden = !chart.is_compared;
  byId("changes")
    .querySelector("dl")
    .replaceChildren(...described(chart.changes));
  byId("afresh").onclick = () => settle(planAfresh());
  showWarnings([...(draft.inspection?.warnings ?? []), ...chart.warnings], draft, settle);
  announce(`${chart.outcome} ${standing}. ${assurance}`);
}

function caption({
  name,
  chart,
  job: {
    result: { search, time },
  },
}) {
  const size = `${counted(chart.names.length, "task")} on ${counted(chart.processors, "processor")}`;
  const effort = `solved in ${search.seconds < 0.01 ? "under 0.01" : search.seconds.toFixed(2)} s`;
  return [name, size, time?.timezone && `times in ${time.timezone}`, effort].filter(Boolean).join(" · ");
}

/** Those that could change the plan come with buttons. The others are small print. */
function showWarnings(notices, draft, settle) {
  const all = [...new Map(notices.map((notice) => [notice.text, notice])).values()];
  const seeReading = (label) => button(label, () => goTo(byId("reading")));
  const note = (text, buttons) =>
    element(
      "div",
      { className: "note warning" },
      element("span", {}, text),
      element("span", { className: "answers" }, ...buttons),
    );
  const notes = all.filter(isWeighty).map((notice) => {
    const buttons = fixButtons(notice, draft, settle);
    return note(notice.text, buttons.length || !draft.source ? buttons : [seeReading("See how it was read")]);
  });
  if (draft.problem.processors === undefined) {
    const text = `Nothing says how many people or machines there are, so this plan assumes ${ASSUMED_PROCESSORS}.`;
    notes.unshift(note(text, [button("Give a count or names", () => goTo(byId("processors")))]));
  }
  if (
    draft.problem.now === undefined &&
    draft.edits.length &&
    draft.problem.tasks.some((task) => task.done)
  ) {
    const field = byId(byId("now").checkVisibility() ? "now" : "now-span");
    notes.push(
      note("Some work is done, yet the rest is planned from the very start.", [
        button("Say when it is now", () => goTo(field)),
      ]),
    );
  }
  byId("notes").replaceChildren(...notes);
  // What the reader says besides stands with its other findings.
  const told = new Set(draft.inspection?.warnings.map(({ text }) => text));
  const lesser = all.filter((notice) => !isWeighty(notice) && !told.has(notice.text));
  const brief = draft.inspection && readingInBrief(draft.inspection);
  byId("warnings").replaceChildren(
    ...(brief ? [element("li", {}, `${brief} `, seeReading("See how the file was read"))] : []),
    ...lesser.map(({ text }) => element("li", {}, text)),
  );
}

function figures({ objective, value, lower_bound, metrics, status }, clock) {
  const hasDues = metrics.max_lateness !== null;
  const isEarly = metrics.max_lateness < 0;
  const figure = (name, number) =>
    name === "max_lateness" && isEarly
      ? ["Least time to spare", clock.span(-number)]
      : [OBJECTIVE_NAMES[name], clock.value(name, number)];
  const other = (name) => name !== objective && figure(name, metrics[name]);
  return [
    figure(objective, value),
    status !== "optimal" && lower_bound > 0 && ["No plan is below", clock.value(objective, lower_bound)],
    hasDues && objective !== "late_tasks" && ["Late tasks", decimal(metrics.late_tasks)],
    hasDues && other("max_lateness"),
    metrics.late_tasks > 1 && other("total_tardiness"),
    other("makespan"),
    ["Processors busy", `${Math.round(metrics.utilization * 100)}%`],
  ];
}
