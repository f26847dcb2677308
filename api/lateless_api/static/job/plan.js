// A solved job as arrays by task, with the indexes that the chart, the grid and the lists need.

import { Clock } from "../clock.js";
import { processorName } from "../words.js";
import { Lanes } from "./lanes.js";
import { TimeOff } from "./time-off.js";

export class Plan {
  #rows;
  #indexes;
  #changes;
  #linkTypes;
  #followers = null;

  /** `chart` comes from page/jobs/{id}/chart. Its arrays are in the order of the result's schedule. */
  constructor(result, chart) {
    const { names, lane, start, end, length, release, due, after, now, overload, resources, was } = chart;
    Object.assign(this, {
      names,
      lane,
      start,
      end,
      length,
      release,
      due,
      after,
      now,
      overload,
      resources,
      was,
    });
    [this.availableFrom, this.setupStart] = [chart.available_from, chart.setup_start];
    [this.begin, this.finish] = chart.extent;
    const rows = (this.#rows = result.schedule);
    this.clock = new Clock(result.time);
    this.lateness = Float64Array.from(rows, (row) => row.lateness ?? NaN);
    this.hasLateTasks = result.metrics.late_tasks > 0;
    this.inBottleneck = new Uint8Array(names.length);
    for (const task of chart.bottleneck) this.inBottleneck[task] = 1;
    this.planOff = new TimeOff(chart.time_off[0]);
    const calendars = chart.time_off.map((stretches) => new TimeOff(stretches));
    this.laneOff = chart.lane_calendar.map((place) => calendars[place]);
    this.#indexes = new Map(rows.map((row, task) => [`${row.id}`, task]));
    this.#linkTypes = new Map(
      chart.typed_links.map(([earlier, later, type]) => [`${earlier} ${later}`, type]),
    );
    const kinds = chart.is_compared ? ["moved", "reassigned", "added"] : [];
    this.#changes = new Map(
      kinds.flatMap((kind) => result.changes[kind].map((id) => [this.indexOf(id), kind])),
    );

    this.byStart = [...names.keys()]
      .filter(this.hasPlace)
      .sort((a, b) => start[a] - start[b] || end[a] - end[b] || lane[a] - lane[b]);
    this.processorIds = chart.lanes;
    this.byProcessor = new Lanes(this, chart.lanes.map(String), lane);
  }

  isLate = (task) => this.lateness[task] > 0;
  isMilestone = (task) => this.start[task] === this.end[task];
  hasDue = (task) => !Number.isNaN(this.lateness[task]);
  done = (task) => this.#rows[task].done ?? 0;
  /** A task that was reported as finished, with no word of when, has no place. */
  hasPlace = (task) => this.done(task) < 1 || this.start[task] < Math.max(this.now, this.end[task]);
  row = (task) => this.#rows[task];
  indexOf = (id) => this.#indexes.get(`${id}`);
  processorOf = (task) => processorName(this.#rows[task].processor);
  /** "moved", "reassigned", "added" or nothing. */
  changeOf = (task) => this.#changes.get(task);
  linkType = (earlier, later) => this.#linkTypes.get(`${earlier} ${later}`) ?? "FS";

  /** What the task is called, where its id is only a code. */
  titleOf = (id) => this.names[this.indexOf(id)]?.slice(`${id} `.length);

  /** As a task's `fixed` has it. */
  placeOf = (id) => {
    const row = this.#rows[this.indexOf(id)];
    return row && { start: row.start, processor: row.processor };
  };

  /** As in "2h late, moved". */
  standing(task) {
    if (this.done(task) === 1) return "done";
    const change = { moved: "moved", reassigned: "reassigned", added: "new" }[this.changeOf(task)];
    return [this.isLate(task) && this.clock.lateness(this.lateness[task]), change].filter(Boolean).join(", ");
  }

  /** By id, how much of each task is done at `time` if all goes to plan, where that is more than now. */
  progressAt(time) {
    const shares = new Map();
    for (const task of this.byStart.filter((one) => this.start[one] < time && this.done(one) < 1)) {
      const [from, off] = [Math.max(this.start[task], this.now), this.laneOff[this.lane[task]]];
      const part = time >= this.end[task] ? 1 : off.worked(from, time) / off.worked(from, this.end[task]);
      const share = this.done(task) + (1 - this.done(task)) * part;
      // Rounded up, since a rest that is a moment too long would push the tasks after it.
      if (part > 0) shares.set(`${this.#rows[task].id}`, Math.min(Math.ceil(share * 1e9 - 1e-3) / 1e9, 1));
    }
    return shares;
  }

  /** The tasks that wait for `task`. */
  before(task) {
    if (!this.#followers) {
      this.#followers = this.names.map(() => []);
      this.after.forEach((earlier, later) => earlier.forEach((one) => this.#followers[one].push(later)));
    }
    return this.#followers[task];
  }
}
