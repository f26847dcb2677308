// What lies around the tasks: the lanes with their names, the time axis and the overloaded stretch.

import { ticks } from "./ticks.js";
import { clamp } from "./viewport.js";

/** How much room the lanes' names take. */
export function nameMargin(pen, plan, width) {
  const longest = plan.lanes.reduce((one, other) => (other.length > one.length ? other : one));
  return Math.ceil(Math.min(pen.widthOf(longest.slice(0, 60)) * 1.1, width / 4, 150)) + 12;
}

export function drawFrame(pen, view) {
  const { plan } = view;
  const namedEvery = Math.ceil(14 / view.laneHeight);
  pen.clipped(0, view.top, view.width, view.height, () => {
    for (const lane of view.visibleLanes()) {
      const top = view.laneTop(lane);
      if (lane % 2 === 0)
        pen.fill(pen.colours.stripe, view.left, top, view.right - view.left, view.laneHeight);
      const absent = clamp(view.x(plan.availableFrom[lane]), view.left, view.right) - view.left;
      pen.fill(pen.colours.line, view.left, view.barTop(lane), absent, view.barHeight);
      const middle = view.barTop(lane) + view.barHeight / 2;
      if (absent > 90 && view.barHeight > 12)
        pen.write("not available", view.left + absent / 2, middle, pen.colours.muted);
      if (lane % namedEvery === 0) {
        pen.write(
          pen.fit(plan.lanes[lane], view.left - 8),
          view.left - 8,
          Math.max(middle, lane ? 0 : view.top + 6),
          pen.colours.ink,
          "right",
        );
      }
    }
  });
  drawAxis(pen, view);
}

function drawAxis(pen, view) {
  const { clock } = view.plan;
  const room = view.right - view.left;
  let found = ticks(clock, view.from, view.to, room / 60);
  const widest = Math.max(0, ...found.map(({ label }) => pen.widthOf(label))) + 18;
  if (widest * found.length > room) found = ticks(clock, view.from, view.to, room / widest);
  const write = (text, x, y, weight) => {
    pen.setFont(11, weight);
    const half = pen.widthOf(text) / 2;
    pen.write(text, clamp(x, half, view.width - half), y, pen.colours.muted);
  };
  found.forEach(({ at, label, context }, n) => {
    const x = Math.round(view.x(at));
    pen.fill(pen.colours.line, x, view.top - 4, 1, view.height);
    write(label, x, view.top - 12, 400);
    const isCrowded = found[n + 1]?.context && view.x(found[n + 1].at) - x < 80;
    if (context && !isCrowded) write(context, x, view.top - 27, 700);
  });
}

export function drawOverload(pen, view) {
  const { overload } = view.plan;
  if (!overload) return;
  const [left, right] = [overload.start, overload.end].map((time) =>
    clamp(view.x(time), -10, view.width + 10),
  );
  const outline = `M${left} ${view.top + 1}H${right}V${view.height - 2}H${left}z`;
  pen.shape(outline, { stroke: pen.colours.warn, width: 1.5, dash: [6, 4] });
}
