// The strip under the chart: the load over the whole plan, where tasks are late, and the part in view.

import { Pen } from "./pen.js";
import { forEachRun, sumByPixel } from "./tasks.js";

export class Overview {
  #canvas;
  #view = null;
  #sums = null;
  #summedFor = null;

  constructor(canvas, onMove) {
    this.#canvas = canvas;
    const move = (event) => {
      if (!event.buttons) return;
      const { left, right, begin, finish, plan } = this.#view;
      this.#view.place(
        plan.planOff.unfold(begin + ((event.offsetX - left) / (right - left)) * (finish - begin)),
        0.5,
      );
      onMove();
    };
    canvas.onpointermove = move;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      move(event);
    };
  }

  draw(view) {
    const { plan, left, right } = view;
    const x = (time) => left + ((view.fold(time) - view.begin) / (view.finish - view.begin)) * (right - left);
    if (view !== this.#view || this.#summedFor !== view.width)
      this.#sums = sumByPixel(plan, plan.byStart, x, view.width);
    [this.#view, this.#summedFor] = [view, view.width];

    const height = this.#canvas.clientHeight;
    const pen = new Pen(this.#canvas, view.width, height);
    pen.fill(pen.colours.stripe, left, 0, right - left, height);
    const levels = this.#sums.load.map((load) =>
      Math.round((load / plan.processorIds.length) * (height - 6)),
    );
    forEachRun(levels, (first, width, level) =>
      pen.fill(pen.colours.task, first, height - level, width, level),
    );
    forEachRun(this.#sums.late, (first, width) => pen.fill(pen.colours.lateEdge, first, 1, width, 3));
    if (view.isZoomed) {
      const frame = `M${x(view.from)} 1H${Math.max(x(view.to), x(view.from) + 2)}V${height - 1}H${x(view.from)}z`;
      pen.shape(frame, { stroke: pen.colours.accent, width: 2 });
    } else {
      pen.setFont(11);
      pen.write("Processors busy", left + 6, height - 9, pen.colours.muted, "left");
    }
  }
}
