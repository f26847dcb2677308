// The stretches in which a calendar does not work, and the chart's axis, on which they shrink to slivers.

import { countWhile } from "./lanes.js";

const SLIVER = 0.035; // of its length is left to time off on the axis

export class TimeOff {
  /** `pairs` are [from, to], in order. */
  constructor(pairs) {
    let before = 0;
    this.stretches = pairs.map(([from, to]) => ({ from, to, before: (before += to - from) - (to - from) }));
  }

  within(from, to) {
    const count = (test) => countWhile(this.stretches, test);
    return this.stretches.slice(
      count((one) => one.to <= from),
      count((one) => one.from < to),
    );
  }

  worked(from, to) {
    return to - from - (this.#until(to) - this.#until(from));
  }

  /** Where a time lies on the axis. */
  fold(time) {
    return time - (1 - SLIVER) * this.#until(time);
  }

  unfold(place) {
    const opening = ({ from, before }) => from - (1 - SLIVER) * before;
    const last = this.stretches[countWhile(this.stretches, (one) => opening(one) <= place) - 1];
    if (!last) return place;
    const [past, width] = [place - opening(last), (last.to - last.from) * SLIVER];
    return past < width ? last.from + past / SLIVER : last.to + past - width;
  }

  #until(time) {
    const last = this.stretches[countWhile(this.stretches, ({ from }) => from <= time) - 1];
    return last ? last.before + Math.min(time, last.to) - last.from : 0;
  }
}
