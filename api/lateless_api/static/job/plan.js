// A solved job as arrays by task, with the indexes that the chart and the table need.

import { Clock } from "../clock.js";

export class Plan {
  /** `chart` comes from page/jobs/{id}/chart. Its arrays are in the order of the result's schedule. */
  constructor(result, chart) {
    const { names, lanes, lane, start, end, release, after } = chart;
    Object.assign(this, { names, lanes, lane, start, end, release, after });
    this.availableFrom = chart.available_from;
    this.clock = new Clock(result.time);
    this.lateness = Float64Array.from(result.schedule, (row) => row.lateness ?? NaN);
    this.hasLateTasks = result.metrics.late_tasks > 0;
    this.meta = result.schedule.map((row) => row.meta);
    this.inBottleneck = new Uint8Array(names.length);
    for (const task of chart.bottleneck) this.inBottleneck[task] = 1;
    this.overload = result.bottleneck?.kind === "overload" ? result.bottleneck : null;
    [this.begin, this.finish] = chart.extent;

    this.byStart = [...names.keys()].sort(
      (a, b) => start[a] - start[b] || end[a] - end[b] || lane[a] - lane[b],
    );
    this.byLane = lanes.map(() => []);
    this.longest = lanes.map(() => 0);
    for (const task of this.byStart) {
      this.byLane[lane[task]].push(task);
      this.longest[lane[task]] = Math.max(this.longest[lane[task]], end[task] - start[task]);
    }
  }

  isLate = (task) => this.lateness[task] > 0;
  isMilestone = (task) => this.start[task] === this.end[task];
  hasDue = (task) => !Number.isNaN(this.lateness[task]);
  due = (task) => this.end[task] - this.lateness[task];

  #followers = null;

  /** The tasks that wait for `task`. */
  before(task) {
    if (!this.#followers) {
      this.#followers = this.names.map(() => []);
      this.after.forEach((earlier, later) => earlier.forEach((one) => this.#followers[one].push(later)));
    }
    return this.#followers[task];
  }

  /** The lane's tasks that touch the time from `from` to `to`, in order. */
  within(lane, from, to) {
    // Milestones lie inside other tasks, so the ends are not in order. The starts are.
    const candidates = this.byLane[lane].slice(
      this.#firstAfter(lane, from - 2 * this.longest[lane] - 1e-9),
      this.#firstAfter(lane, to),
    );
    return candidates.filter((task) => this.end[task] >= from);
  }

  /** The lane's task at or next to `time`, if it has any. */
  nearest(lane, time) {
    const place = this.#firstAfter(lane, time);
    const distance = (task) => Math.max(this.start[task] - time, time - this.end[task]);
    return this.byLane[lane]
      .slice(Math.max(place - 1, 0), place + 1)
      .sort((a, b) => distance(a) - distance(b))[0];
  }

  #firstAfter(lane, time) {
    const tasks = this.byLane[lane];
    let [low, high] = [0, tasks.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.start[tasks[middle]] <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
