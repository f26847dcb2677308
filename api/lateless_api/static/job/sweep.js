// "How many do I need?": solves the draft for a range of counts, as one batch, and draws the curve.

import { posting, request, requestJson } from "../api.js";
import { Clock } from "../clock.js";
import { button, byId, element, setShown, setText } from "../dom.js";
import { planAfresh, setCapacity, setProcessors } from "../draft/plan-edits.js";
import { changed, hasNames, hasPast, processorsOf } from "../draft/problem.js";
import { noticeOf } from "../form/error.js";
import { decimal, OBJECTIVE_NAMES } from "../words.js";

const MOST_POINTS = 9;
const SECONDS_EACH = 2;

export class Sweep {
  #activity = new AbortController();
  #draft = null;
  #settle;

  /** `settle(edit)` makes an edit and solves. */
  constructor(settle) {
    this.#settle = settle;
    byId("sweep-close").onclick = () => this.close();
    byId("sweep-of").onchange = () => this.#runAround();
    byId("sweep-range").onsubmit = (event) => {
      event.preventDefault();
      this.#run();
    };
  }

  open(draft) {
    this.#draft = draft;
    const { processors, resources = [] } = draft.complete;
    const options = resources.map(({ id }, place) => new Option(`${id}`, place));
    byId("sweep-of").replaceChildren(
      ...(processors === "unlimited" ? [] : [new Option("Processors", "")]),
      ...options,
    );
    setShown("sweep", true);
    byId("sweep").focus({ preventScroll: true });
    this.#runAround();
    byId("sweep").scrollIntoView({ block: "nearest" });
  }

  close() {
    this.#activity.abort();
    setShown("sweep", false);
  }

  #subject() {
    const problem = this.#draft.complete;
    const resource = problem.resources?.[byId("sweep-of").value];
    return resource ? resourceSubject(problem, resource) : processorSubject(problem);
  }

  #runAround() {
    const { present, least } = this.#subject();
    byId("sweep-from").value = Math.max(present <= 5 ? 1 : Math.ceil(present / 2), least);
    byId("sweep-to").value = Math.max(2 * present, present + 4, least + 4);
    this.#run();
  }

  async #run() {
    this.#activity.abort();
    const { signal } = (this.#activity = new AbortController());
    const subject = this.#subject();
    const [from, to] = ["from", "to"]
      .map((end) => Math.max(byId(`sweep-${end}`).valueAsNumber, subject.least))
      .sort((a, b) => a - b);
    const counts = spread(from, to, subject.present);
    const problems = counts.map((count) => {
      const problem = subject.edit(count).apply(this.#draft.complete, () => {});
      // Plans of other counts need not stay close to this one, nor stop at its target.
      const free = hasPast(problem) ? problem : planAfresh().apply(problem);
      return changed(free, { options: changed(free.options, { target: null, tie_break: "none" }) });
    });
    byId("curve").replaceChildren();
    setText("sweep-note", subject.note);
    try {
      const sweep = await solveAll(problems, counts, signal);
      byId("sweep-answer").textContent = sweep.answer;
      showCurve(sweep, subject.present, (count) => this.#settle(subject.edit(count)));
    } catch (error) {
      if (!signal.aborted) byId("sweep-answer").textContent = (await noticeOf(error)).text;
    }
  }
}

/** Fewer are the first of those that there are, and more are usual ones. */
function processorSubject(problem) {
  const ids = processorsOf(problem).map(({ id }) => id);
  const bound = new Set(
    problem.tasks.flatMap((task) =>
      [...(task.allowed ?? []), ...Object.keys(task.durations ?? {}), task.fixed?.processor ?? []]
        .flat()
        .map(String),
    ),
  );
  const least = ids.findLastIndex((id) => bound.has(`${id}`)) + 1;
  const extras = (count) =>
    Array.from({ length: count + ids.length }, (_, n) => `extra ${n + 1}`).filter(
      (name) => !ids.includes(name),
    );
  const notes = [
    hasNames(problem) && "Each one that is added works the plan’s hours at the usual speed.",
    least > 0 && "Tasks with an owner stay with that owner, so no owner is left out.",
  ];
  return {
    present: ids.length,
    least: Math.max(least, 1),
    note: notes.filter(Boolean).join(" "),
    edit: (count) => setProcessors(hasNames(problem) ? [...ids, ...extras(count)].slice(0, count) : count),
  };
}

function resourceSubject(problem, { id, capacity = 1 }) {
  const least = problem.tasks.reduce((most, task) => Math.max(most, Math.ceil(task.uses?.[id] ?? 0)), 1);
  const note = least > 1 && `One task alone needs ${decimal(least)}.`;
  return { present: Math.ceil(capacity), least, note, edit: (count) => setCapacity(id, count) };
}

function spread(from, to, present) {
  const steps = Math.max(Math.min(to - from, MOST_POINTS - 1), 1);
  const counts = Array.from({ length: steps + 1 }, (_, step) =>
    Math.round(from + ((to - from) * step) / steps),
  );
  return [...new Set([...counts, ...(present > from && present < to ? [present] : [])])].sort(
    (a, b) => a - b,
  );
}

async function solveAll(problems, counts, signal) {
  const report = (ended) =>
    (byId("sweep-answer").textContent = `Solving for each count: ${ended} of ${counts.length} done…`);
  report(0);
  const time_limit = Math.min(Number(byId("time-limit").value || SECONDS_EACH), SECONDS_EACH);
  // Not aborted halfway, or nobody would know of its jobs to delete them.
  const { id, jobs } = await requestJson(
    `v1/batches?${new URLSearchParams({ name: "sweep", time_limit })}`,
    posting({ problems }),
  );
  try {
    for (let left = counts.length; left; report(counts.length - left)) {
      const { queued, running } = (await requestJson(`v1/batches/${id}?wait=1&limit=0`, { signal })).counts;
      left = queued + running;
    }
    return await requestJson(`page/batches/${id}/sweep?count=${counts.join("&count=")}`, { signal });
  } finally {
    for (const job of jobs) request(`v1/jobs/${job.id}`, { method: "DELETE" }).catch(() => {});
  }
}

/** A column for each count, with a button under it. */
function showCurve({ points, objective, time, fewest }, present, choose) {
  const clock = new Clock(time);
  const values = [0, ...points.map(({ value }) => value)];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const share = (value) => `${(100 * value) / (high - low || 1)}%`;
  const isAboutDues = !["makespan", "total_flow_time"].includes(objective);
  const say = (value) => {
    if (!isAboutDues) return clock.span(value);
    return value
      ? `${clock.value(objective, Math.abs(value))} ${value > 0 ? "late" : "to spare"}`
      : "on time";
  };
  const column = ({ count, value, status }) => {
    const bar = element("span", { className: "bar" });
    Object.assign(bar.style, { bottom: share(Math.min(value, 0) - low), height: share(Math.abs(value)) });
    const said = say(value);
    const remarks = [count === present && "as now", status !== "optimal" && "or better"].filter(Boolean);
    const zero = element("span", { className: "zero" });
    zero.style.bottom = share(-low);
    const pick = button(decimal(count), () => choose(count), count === fewest ? "primary" : "");
    pick.ariaLabel = `Plan with ${count}: ${said}`;
    return element(
      "li",
      { className: isAboutDues ? (value > 0 ? "late" : "in-time") : "" },
      element("span", { className: "value" }, said),
      element("span", { className: "track" }, bar, zero),
      pick,
      element("span", { className: "hint" }, remarks.join(", ")),
    );
  };
  byId("curve").ariaLabel = `${OBJECTIVE_NAMES[objective]} for each count`;
  byId("curve").replaceChildren(...points.map(column));
}
