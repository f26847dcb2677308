// A plan's tasks sorted into the lanes of a chart: one for each processor, or one for each task.

/** How many of the first items pass `test`, where those come first. */
export function countWhile(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Lanes {
  isByTask = false;
  #plan;
  #longest;

  /** `of` has each task's lane. */
  constructor(plan, names, of) {
    Object.assign(this, { names, of, tasks: names.map(() => []) });
    [this.#plan, this.#longest] = [plan, names.map(() => 0)];
    for (const task of plan.byStart) {
      this.tasks[of[task]].push(task);
      this.#longest[of[task]] = Math.max(this.#longest[of[task]], plan.end[task] - plan.setupStart[task]);
    }
  }

  static byTask(plan) {
    const of = new Int32Array(plan.names.length);
    plan.byStart.forEach((task, lane) => (of[task] = lane));
    return Object.assign(
      new Lanes(
        plan,
        plan.byStart.map((task) => plan.names[task]),
        of,
      ),
      { isByTask: true },
    );
  }

  /** The lane of the processor whose time this lane shows. */
  processorLane(lane) {
    return this.isByTask ? this.#plan.lane[this.tasks[lane][0]] : lane;
  }

  /** The lane's tasks that touch the time from `from` to `to`, with their set-ups, in order. */
  within(lane, from, to) {
    const [{ end, setupStart }, longest] = [this.#plan, this.#longest[lane]];
    // Milestones lie inside other tasks, so the ends are not in order. The starts are.
    const candidates = this.tasks[lane].slice(
      this.#firstAfter(lane, from - 2 * longest - 1e-9),
      this.#firstAfter(lane, to + longest),
    );
    return candidates.filter((task) => end[task] >= from && setupStart[task] <= to);
  }

  /** The lane's task at or next to `time`, if it has any. */
  nearest(lane, time) {
    const [{ start, end }, place] = [this.#plan, this.#firstAfter(lane, time)];
    const distance = (task) => Math.max(start[task] - time, time - end[task]);
    return this.tasks[lane]
      .slice(Math.max(place - 1, 0), place + 1)
      .sort((a, b) => distance(a) - distance(b))[0];
  }

  #firstAfter(lane, time) {
    return countWhile(this.tasks[lane], (task) => this.#plan.start[task] <= time);
  }
}
