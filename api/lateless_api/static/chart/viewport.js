// Which part of the plan is in view, and where things lie on the canvas, in CSS pixels.

const TALLEST_CHART = 640;
const RIGHT_MARGIN = 10;
const DEEPEST_ZOOM = 1e8;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Viewport {
  width = 0;
  left = 0;
  scrolled = 0;

  constructor(plan) {
    this.plan = plan;
    this.top = plan.clock.hasDates ? 38 : 24;
    const hasDues = plan.byStart.some(plan.hasDue);
    this.laneHeight = clamp(Math.floor((TALLEST_CHART - 100) / plan.lanes.length), 8, hasDues ? 58 : 50);
    this.inset = Math.min(Math.floor(this.laneHeight / 8), 5);
    this.gutter = hasDues && this.laneHeight >= 20 ? Math.floor(this.laneHeight / 4.5) : this.inset;
    this.barHeight = this.laneHeight - this.inset - this.gutter;
    this.fullHeight = this.top + this.laneHeight * plan.lanes.length + 2;
    this.height = Math.min(this.fullHeight, TALLEST_CHART);
    this.showAll();
  }

  get right() {
    return this.width - RIGHT_MARGIN;
  }

  get isZoomed() {
    return this.to - this.from < (this.plan.finish - this.plan.begin) * 0.999;
  }

  x = (time) => this.left + ((time - this.from) / (this.to - this.from)) * (this.right - this.left);
  timeAt = (x) => this.from + ((x - this.left) / (this.right - this.left)) * (this.to - this.from);
  laneTop = (lane) => this.top + lane * this.laneHeight - this.scrolled;
  barTop = (lane) => this.laneTop(lane) + this.inset;
  laneAt = (y) => Math.floor((y + this.scrolled - this.top) / this.laneHeight);

  /** A task's bar. Far edges are pulled in, since a canvas draws huge shapes badly. */
  box(task) {
    const [left, right] = [this.plan.start[task], this.plan.end[task]].map((time) =>
      clamp(this.x(time), -50, this.width + 50),
    );
    return { left, right, top: this.barTop(this.plan.lane[task]), height: this.barHeight };
  }

  visibleLanes() {
    const first = this.laneAt(this.top);
    const last = Math.min(this.laneAt(this.height), this.plan.lanes.length - 1);
    return Array.from({ length: last - first + 1 }, (_, n) => first + n);
  }

  showAll() {
    [this.from, this.to] = [this.plan.begin, this.plan.finish];
  }

  /** Shows `length` of time, with `time` at the given share of the width. */
  place(time, share, length = this.to - this.from) {
    const { begin, finish } = this.plan;
    length = clamp(length, Math.max((finish - begin) / DEEPEST_ZOOM, finish * 1e-12), finish - begin);
    this.from = clamp(time - share * length, begin, finish - length);
    this.to = this.from + length;
  }

  zoom(factor, x = (this.left + this.right) / 2) {
    this.place(this.timeAt(x), (x - this.left) / (this.right - this.left), (this.to - this.from) / factor);
  }

  pan(pixels) {
    this.place(this.timeAt(this.left - pixels), 0);
  }
}
