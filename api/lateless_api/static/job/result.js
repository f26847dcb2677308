// A job's result: the verdict, the bottleneck and the figures, then the chart and the table.

import { Chart } from "../chart/chart.js";
import { announce, button, byId, described, element, showPanel } from "../dom.js";
import { counted, decimal, OBJECTIVE_NAMES } from "../words.js";
import { offerDownloads } from "./downloads.js";
import { Plan } from "./plan.js";
import { showTasks } from "./task-table.js";

const ENDINGS = {
  iterations: "The search used up its iterations.",
  time_limit: "A longer time limit may narrow that.",
  cancel: "The search was stopped early.",
};
const TARGETS = {
  true: "The target is met.",
  false: "The target cannot be met.",
  null: "The target is not met so far.",
};

const chart = new Chart();

/** `context` says how the job came about, and holds what the buttons do. */
export function showResult(job, chartData, context) {
  const { result } = job;
  const plan = new Plan(result, chartData);
  const isOptimal = result.status === "optimal";
  const [standing, assurance] = chartData.assurance;
  const remarks = [assurance, !isOptimal && ENDINGS[result.search.stopped_by], TARGETS[result.meets_target]];
  const bottleneck = result.bottleneck ? [element("strong", {}, "Bottleneck: "), result.bottleneck.text] : [];

  document.title = `${job.name ?? "Schedule"} · lateless`;
  byId("job-name").textContent = caption(job, chartData);
  byId("outcome").textContent = chartData.outcome;
  Object.assign(byId("status"), { className: `badge ${result.status}`, textContent: standing });
  byId("assurance").textContent = remarks.filter(Boolean).join(" ");
  byId("notes").replaceChildren(...notes(result, chartData, plan.clock, context));
  byId("bottleneck").replaceChildren(...bottleneck);
  byId("metrics").replaceChildren(...described(figures(result, plan.clock)));
  byId("warnings").replaceChildren(...result.warnings.map((warning) => element("li", {}, warning)));
  byId("one-more").onclick = context.tryOneMore;
  offerDownloads(job);

  showPanel("result");
  chart.show(plan);
  showTasks(plan, (task) => chart.reveal(task));
  announce(`${chartData.outcome} ${standing}. ${assurance}`);
  // On a phone the result lies under the form.
  const { top } = byId("outcome").getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) byId("main").scrollIntoView();
}

function caption({ name, result: { search, time } }, { names, processors }) {
  const size = `${counted(names.length, "task")} on ${counted(processors, "processor")}`;
  const effort = `solved in ${search.seconds < 0.01 ? "under 0.01" : search.seconds.toFixed(2)} s`;
  return [name, size, time?.timezone && `times in ${time.timezone}`, effort].filter(Boolean).join(" · ");
}

function* notes(result, { processors, has_ties }, clock, { isAssumed, before, changeProcessors }) {
  const note = (className, ...parts) => element("p", { className }, ...parts);
  if (isAssumed) {
    const text = `The file does not say how many people or machines there are, so this plan assumes ${processors}.`;
    yield note("note warning", text, button("Change that", changeProcessors, "link"));
  }
  if (before?.objective === result.objective) {
    const name = OBJECTIVE_NAMES[result.objective].toLowerCase();
    const [was, is] = [clock.span(before.value), clock.span(result.value)];
    const change = was === is ? `stays at ${is}` : `goes from ${was} to ${is}`;
    const ties = has_ties ? " Tasks that name their processors cannot use the new one." : "";
    yield note(
      "note",
      `With ${processors} processors instead of ${before.processors}, the ${name} ${change}.${ties}`,
    );
  }
}

function figures({ objective, value, lower_bound, metrics }, clock) {
  const hasDues = metrics.max_lateness !== null;
  const other = (name) => name !== objective && [OBJECTIVE_NAMES[name], clock.span(metrics[name])];
  return [
    [OBJECTIVE_NAMES[objective], clock.span(value)],
    ["Lower bound", clock.span(lower_bound)],
    hasDues && ["Late tasks", decimal(metrics.late_tasks)],
    hasDues && other("max_lateness"),
    hasDues && other("total_tardiness"),
    other("makespan"),
    ["Processors busy", `${Math.round(metrics.utilization * 100)}%`],
  ];
}
