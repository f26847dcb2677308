// Which part of the plan is in view, and where things lie on the canvas, in CSS pixels.

const TALLEST_CHART = 640;
const TASK_LANE = 26;
const RIGHT_MARGIN = 10;
const DEEPEST_ZOOM = 1e8;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Viewport {
  fold = (time) => this.plan.planOff.fold(time);
  width = 0;
  left = 0;
  scrolled = 0;

  // The ends of the view, on the axis on which the plan's time off is folded away.
  #first = 0;
  #last = 1;

  constructor(plan, lanes, tallest = TALLEST_CHART) {
    Object.assign(this, { plan, lanes });
    [this.begin, this.finish] = [plan.begin, plan.finish].map(this.fold);
    this.top = plan.clock.hasDates ? 38 : 24;
    const hasDues = plan.byStart.some(plan.hasDue);
    const share = Math.floor((TALLEST_CHART - 100) / lanes.names.length);
    this.laneHeight = lanes.isByTask ? TASK_LANE : clamp(share, 8, hasDues ? 58 : 50);
    this.inset = Math.min(Math.floor(this.laneHeight / 8), 5);
    this.gutter = hasDues && this.laneHeight >= 20 ? Math.floor(this.laneHeight / 4.5) : this.inset;
    this.barHeight = this.laneHeight - this.inset - this.gutter;
    this.fullHeight = this.top + this.laneHeight * lanes.names.length + 2;
    this.height = Math.min(this.fullHeight, tallest);
    this.showAll();
  }

  get right() {
    return this.width - RIGHT_MARGIN;
  }

  get from() {
    return this.plan.planOff.unfold(this.#first);
  }

  get to() {
    return this.plan.planOff.unfold(this.#last);
  }

  get length() {
    return this.#last - this.#first;
  }

  get isZoomed() {
    return this.length < (this.finish - this.begin) * 0.999;
  }

  x = (time) => this.left + ((this.fold(time) - this.#first) / this.length) * (this.right - this.left);
  timeAt = (x) =>
    this.plan.planOff.unfold(this.#first + ((x - this.left) / (this.right - this.left)) * this.length);
  laneTop = (lane) => this.top + lane * this.laneHeight - this.scrolled;
  barTop = (lane) => this.laneTop(lane) + this.inset;
  laneAt = (y) => Math.floor((y + this.scrolled - this.top) / this.laneHeight);

  /** A task's bar. Far edges are pulled in, since a canvas draws huge shapes badly. */
  box(task, from = this.plan.start[task], to = this.plan.end[task]) {
    const [left, right] = [from, to].map((time) => clamp(this.x(time), -50, this.width + 50));
    return { left, right, top: this.barTop(this.lanes.of[task]), height: this.barHeight };
  }

  visibleLanes() {
    const first = this.laneAt(this.top);
    const last = Math.min(this.laneAt(this.height), this.lanes.names.length - 1);
    return Array.from({ length: Math.max(last - first + 1, 0) }, (_, n) => first + n);
  }

  showAll() {
    [this.#first, this.#last] = [this.begin, this.finish];
  }

  /** Shows `length` of the axis, with `time` at the given share of the width. */
  place(time, share, length = this.length) {
    const { begin, finish } = this;
    length = clamp(length, Math.max((finish - begin) / DEEPEST_ZOOM, finish * 1e-12), finish - begin);
    this.#first = clamp(this.fold(time) - share * length, begin, finish - length);
    this.#last = this.#first + length;
  }

  zoom(factor, x = (this.left + this.right) / 2) {
    this.place(this.timeAt(x), (x - this.left) / (this.right - this.left), this.length / factor);
  }

  pan(pixels) {
    this.place(this.timeAt(this.left - pixels), 0);
  }
}
