// A strip for each resource under the chart: how much of it is held, against what there is.

import { countWhile } from "../job/lanes.js";
import { decimal } from "../words.js";
import { Pen } from "./pen.js";
import { forEachRun } from "./tasks.js";

const STRIP = 34;
const MOST_STRIPS = 8;

export class Usage {
  #canvas;
  #strips = [];

  constructor(canvas) {
    this.#canvas = canvas;
  }

  /** Where there are many resources, those that are fullest. */
  show(plan) {
    const fullness = ({ tasks, amounts, capacity }) =>
      tasks.reduce((sum, task, n) => sum + amounts[n] * plan.length[task], 0) / capacity;
    const fullest = plan.resources
      .map((one) => [fullness(one), one])
      .sort(([a], [b]) => b - a)
      .slice(0, MOST_STRIPS);
    this.#strips = plan.resources
      .filter((one) => fullest.some(([, other]) => other === one))
      .map((one) => ({ ...one, steps: stepsOf(plan, one) }));
    this.#canvas.hidden = !this.#strips.length;
    this.#canvas.style.height = `${STRIP * this.#strips.length}px`;
    const peak = ({ steps }) => steps.reduce((most, { level }) => Math.max(most, level), 0);
    this.#canvas.ariaLabel = this.#strips
      .map((one) => `${one.name}: up to ${decimal(peak(one))} of ${decimal(one.capacity)} in use`)
      .join("; ");
  }

  draw(view) {
    if (!this.#strips.length) return;
    const pen = new Pen(this.#canvas, view.width, STRIP * this.#strips.length);
    this.#strips.forEach(({ name, capacity, steps }, place) => {
      const [bottom, room] = [(place + 1) * STRIP, STRIP - 8];
      pen.fill(pen.colours.stripe, view.left, bottom - room, view.right - view.left, room);
      forEachRun(peaks(view, steps), (left, width, level) => {
        const height = Math.min(level / capacity, 1) * room;
        pen.fill(
          level >= capacity ? pen.colours.load : pen.colours.task,
          left,
          bottom - height,
          width,
          height,
        );
        if (width > 34)
          pen.write(
            `${decimal(level)}/${decimal(capacity)}`,
            left + width / 2,
            bottom - room / 2,
            pen.colours.ink,
          );
      });
      pen.write(pen.fit(name, view.left - 8), view.left - 8, bottom - room / 2, pen.colours.muted, "right");
    });
  }
}

/** Each time at which the amount held changes, with the `level` from then on. */
function stepsOf(plan, { tasks, amounts }) {
  const changes = new Map();
  const add = (time, amount) => changes.set(time, (changes.get(time) ?? 0) + amount);
  tasks.forEach((task, n) => [add(plan.start[task], amounts[n]), add(plan.end[task], -amounts[n])]);
  let held = 0;
  return [...changes]
    .sort(([a], [b]) => a - b)
    .map(([time, change]) => ({ time, level: Number((held += change).toFixed(6)) }));
}

/** The most that is held within each column of pixels. */
function peaks(view, steps) {
  const levels = new Float64Array(Math.ceil(view.width));
  const { from, to } = view;
  for (
    let n = Math.max(countWhile(steps, ({ time }) => time <= from) - 1, 0);
    steps[n + 1] && steps[n].time < to;
    n++
  ) {
    const [left, right] = [
      Math.max(view.x(steps[n].time), view.left),
      Math.min(view.x(steps[n + 1].time), view.right),
    ];
    for (let column = Math.floor(left); column < right; column++)
      levels[column] = Math.max(levels[column], steps[n].level);
  }
  return levels;
}
