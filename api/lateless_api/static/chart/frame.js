// What lies around the tasks: the lanes with their names, time off, today's line and the overloaded stretch.

import { drawAxis } from "./axis.js";
import { clamp } from "./viewport.js";

/** How much room the names of the lanes and of the resources take. */
export function nameMargin(pen, { plan, lanes, width }) {
  const names = [...lanes.names, ...plan.resources.map(({ name }) => name)];
  const longest = names.reduce((one, other) => (other.length > one.length ? other : one), "");
  return (
    Math.ceil(Math.min(pen.widthOf(longest.slice(0, 60)) * 1.1, width / 3.5, lanes.isByTask ? 240 : 150)) + 12
  );
}

export function drawFrame(pen, view) {
  const { plan, lanes } = view;
  const namedEvery = Math.ceil(14 / view.laneHeight);
  pen.clipped(0, view.top, view.width, view.height, () => {
    for (const lane of view.visibleLanes()) {
      const top = view.laneTop(lane);
      if (lane % 2 === 0)
        pen.fill(pen.colours.stripe, view.left, top, view.right - view.left, view.laneHeight);
      const opens = lanes.isByTask ? 0 : plan.availableFrom[lane];
      const absent = opens && clamp(view.x(opens), view.left, view.right) - view.left;
      pen.fill(pen.colours.line, view.left, view.barTop(lane), absent, view.barHeight);
      const middle = view.barTop(lane) + view.barHeight / 2;
      if (absent > 90 && view.barHeight > 12)
        pen.write("not available", view.left + absent / 2, middle, pen.colours.muted);
      if (lane % namedEvery === 0) {
        const y = Math.max(middle, lane ? 0 : view.top + 6);
        pen.write(pen.fit(lanes.names[lane], view.left - 8), view.left - 8, y, pen.colours.ink, "right");
      }
    }
  });
  drawAxis(pen, view);
}

/** Over the bars, so that a task shows where it pauses. What is narrower than a pixel would only be a haze. */
export function drawTimeOff(pen, view) {
  const strips = new Map();
  const stripsOf = (calendar) =>
    calendar
      .within(view.from, view.to)
      .map(({ from, to }) => [from, to].map((time) => clamp(view.x(time), view.left, view.right)))
      .filter(([left, right]) => right - left >= 1);
  for (const lane of view.visibleLanes()) {
    const calendar = view.plan.laneOff[view.lanes.processorLane(lane)];
    if (!strips.has(calendar)) strips.set(calendar, stripsOf(calendar));
    for (const [left, right] of strips.get(calendar))
      pen.fill(pen.colours.off, left, view.laneTop(lane), right - left, view.laneHeight);
  }
}

/** The plan's own `now`, or else the present if the plan runs through it. */
export function nowOf({ now, clock, begin, finish }) {
  if (now > 0 || !clock.hasDates) return now > 0 ? now : null;
  const present = clock.present();
  return present > begin && present < finish ? present : null;
}

export function drawNow(pen, view) {
  const now = nowOf(view.plan);
  if (now === null || now < view.from || now > view.to) return;
  const x = Math.round(view.x(now));
  pen.fill(pen.colours.good, x - 1, view.top - 2, 2, view.height);
  pen.shape(`M${x - 5} ${view.top - 5}h10l-5 7z`, { fill: pen.colours.good });
}

export function drawOverload(pen, view) {
  const { overload } = view.plan;
  if (!overload || view.lanes.isByTask) return;
  const [left, right] = overload.map((time) => clamp(view.x(time), -10, view.width + 10));
  const outline = `M${left} ${view.top + 1}H${right}V${view.height - 2}H${left}z`;
  pen.shape(outline, { stroke: pen.colours.warn, width: 1.5, dash: [6, 4] });
}
