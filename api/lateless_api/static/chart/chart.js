// The Gantt chart: a canvas, since a plan may have more tasks than a page can have elements.

import { byId } from "../dom.js";
import { Lanes } from "../job/lanes.js";
import { drawFocus } from "./focus.js";
import { drawFrame, drawNow, drawOverload, drawTimeOff, nameMargin, nowOf } from "./frame.js";
import { watchGestures } from "./gestures.js";
import { Overview } from "./overview.js";
import { Pen } from "./pen.js";
import { drawTasks } from "./tasks.js";
import { hideTooltip, showTooltip } from "./tooltip.js";
import { Usage } from "./usage.js";
import { clamp, Viewport } from "./viewport.js";

const REACH = 5; // pixels around a task that count as pointing at it
const PAPER = { width: 940, height: 1000 };

export class Chart {
  #canvas = byId("chart");
  #scroller = byId("chart-scroller");
  #overview = new Overview(byId("overview"), () => this.#redraw());
  #usage = new Usage(byId("usage"));
  #view = null;
  #pointed = null;
  #selected = null;
  #isDue = false;

  constructor() {
    watchGestures(this.#canvas, this);
    byId("zoom-in").onclick = () => this.zoom(2);
    byId("zoom-out").onclick = () => this.zoom(1 / 2);
    byId("zoom-all").onclick = () => this.showAll();
    this.#scroller.onscroll = () => this.#followRows();
    new ResizeObserver(() => this.#redraw()).observe(this.#scroller);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.#redraw();
    byId("chart-views").onchange = () => this.show(this.#view.plan);
    addEventListener("beforeprint", () => this.#view && this.#print());
    addEventListener("afterprint", () => this.#view && this.show(this.#view.plan));
  }

  show(plan, tallest) {
    const lanes = byId("by-task").checked ? Lanes.byTask(plan) : plan.byProcessor;
    const view = (this.#view = new Viewport(plan, lanes, tallest));
    this.#usage.show(plan);
    this.#pointed = this.#selected = null;
    this.#canvas.style.height = this.#scroller.style.height = `${view.height}px`;
    byId("chart-lanes").style.height = `${view.fullHeight}px`;
    this.#scroller.scrollTop = 0;
    showLegend(view);
    this.#draw();
  }

  /** A canvas keeps the colours and the width that it was drawn with, so paper gets a drawing of its own. */
  #print() {
    document.documentElement.classList.add("on-paper");
    this.show(this.#view.plan, PAPER.height);
    this.#draw(PAPER.width);
    document.documentElement.classList.remove("on-paper");
  }

  zoom(factor, x) {
    const focused = this.#selected === null ? undefined : this.#view.box(this.#selected);
    this.#view.zoom(
      factor,
      x ?? (focused && clamp((focused.left + focused.right) / 2, this.#view.left, this.#view.right)),
    );
    this.#redraw();
  }

  pan(pixels) {
    this.#view.pan(pixels);
    this.#redraw();
  }

  showAll() {
    this.#view.showAll();
    this.#redraw();
  }

  point(task) {
    if (task === this.#pointed) return;
    this.#pointed = task;
    this.#canvas.classList.toggle("on-task", task !== null);
    this.#redraw();
  }

  select(task) {
    [this.#selected, this.#pointed] = [task, null];
    this.#redraw();
  }

  taskAt(x, y) {
    const view = this.#view;
    const { plan } = view;
    const lane = view.laneAt(y);
    if (y < view.top || x < view.left - REACH || lane >= view.lanes.names.length) return null;
    const time = view.timeAt(x);
    const distance = (task) =>
      plan.isMilestone(task) ? -1 : Math.max(plan.start[task] - time, time - plan.end[task], 0);
    const near = view.lanes.within(lane, view.timeAt(x - REACH), view.timeAt(x + REACH));
    return near.sort((a, b) => distance(a) - distance(b))[0] ?? null;
  }

  /** Moves the selection to a neighbouring lane, or along its own. */
  step(lanes, tasks) {
    const { plan, from, lanes: all } = this.#view;
    const current = this.#selected;
    let next = plan.byStart.find((task) => plan.end[task] >= from);
    if (current !== null && tasks) {
      const row = all.tasks[all.of[current]];
      next = row[row.indexOf(current) + tasks];
    } else if (current !== null) {
      let lane = all.of[current] + lanes;
      while (all.tasks[lane]?.length === 0) lane += lanes;
      next = all.tasks[lane] && all.nearest(lane, (plan.start[current] + plan.end[current]) / 2);
    }
    if (next !== undefined) this.#bringIntoView(next);
  }

  /** Shows a task that was picked elsewhere, large enough to read. */
  reveal(task) {
    const view = this.#view;
    const { start, end, hasPlace } = view.plan;
    if (!hasPlace(task)) return;
    const pixels = view.x(end[task]) - view.x(start[task]);
    if (pixels > 0 && pixels < 24) view.place(start[task], 0.45, (view.length * pixels) / 60);
    this.#canvas.focus({ preventScroll: true });
    byId("chart-frame").scrollIntoView({ block: "center" });
    this.#bringIntoView(task);
  }

  #bringIntoView(task) {
    const view = this.#view;
    const { start, end } = view.plan;
    if (start[task] < view.from || end[task] > view.to) view.place((start[task] + end[task]) / 2, 0.5);
    const top = view.lanes.of[task] * view.laneHeight;
    this.#scroller.scrollTop = clamp(
      this.#scroller.scrollTop,
      top + view.laneHeight + view.top - view.height,
      top,
    );
    this.select(task);
  }

  /** By task the bars run down a diagonal, so a view that is zoomed in has to move along with the rows. */
  #followRows() {
    const view = this.#view;
    view.scrolled = this.#scroller.scrollTop;
    const lanes = view.visibleLanes();
    if (
      view.lanes.isByTask &&
      lanes.length &&
      !lanes.some((lane) => view.lanes.within(lane, view.from, view.to).length)
    )
      view.place(view.plan.start[view.lanes.tasks[lanes[0]][0]], 0.1);
    this.#redraw();
  }

  #redraw() {
    if (this.#isDue || !this.#view) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      if (!matchMedia("print").matches) this.#draw();
    });
  }

  #draw(width = this.#canvas.clientWidth) {
    const view = this.#view;
    if (!width) return;
    view.width = width;
    view.scrolled = this.#scroller.scrollTop;
    const pen = new Pen(this.#canvas, view.width, view.height);
    view.left = nameMargin(pen, view);
    const focused = this.#pointed ?? this.#selected;
    drawFrame(pen, view);
    const overhang = view.isZoomed ? 0 : 8; // room for a mark at either end of the plan
    pen.clipped(view.left - overhang, view.top, view.right - view.left + 2 * overhang, view.height, () => {
      drawOverload(pen, view);
      byId("legend").classList.toggle("is-shaded", drawTasks(pen, view));
      drawTimeOff(pen, view);
      if (focused !== null) drawFocus(pen, view, focused);
    });
    drawNow(pen, view);
    this.#usage.draw(view);
    this.#overview.draw(view);
    if (focused === null) hideTooltip();
    else showTooltip(view, focused);
    const { clock } = view.plan;
    this.#canvas.ariaLabel = `Gantt chart from ${clock.moment(view.from)} to ${clock.moment(view.to)}`;
  }
}

function showLegend({ plan, lanes }) {
  const some = (test) => plan.byStart.some(test);
  const present = {
    task: true,
    shading: true,
    late: plan.hasLateTasks,
    bottleneck: plan.inBottleneck.includes(1),
    overload: plan.overload && !lanes.isByTask,
    due: some(plan.hasDue),
    milestone: some(plan.isMilestone),
    done: some(plan.done),
    setup: some((task) => plan.row(task).setup),
    off: plan.laneOff.some(({ stretches }) => stretches.length),
    changed: some(plan.changeOf),
    was: lanes.isByTask && some((task) => plan.changeOf(task) && plan.was[task]),
    now: nowOf(plan),
  };
  for (const item of byId("legend").children) item.hidden = !present[item.dataset.mark];
}
