// The task that is pointed at: its window from release to due, and its links to other tasks.

import { drawCurve, drawElbow, linksOf } from "./links.js";
import { drawBar, drawDue, drawEarlierPlace } from "./tasks.js";
import { clamp } from "./viewport.js";

export function drawFocus(pen, view, task) {
  const { plan } = view;
  pen.context.globalAlpha = 0.62;
  pen.fill(pen.colours.card, view.left - 2, view.top, view.width, view.height);
  pen.context.globalAlpha = 1;

  const links = linksOf(plan, task);
  const hatch = pen.hatch();
  for (const one of new Set([...links.flat(), task])) drawBar(pen, view, one, hatch);
  const { left, right, top, height } = view.box(task);
  if (!plan.isMilestone(task)) {
    pen.shape(`M${left} ${top}H${right - 1}v${height}H${left}z`, { stroke: pen.colours.ink, width: 2 });
  }
  drawWindow(pen, view, task);
  drawEarlierPlace(pen, view, task);
  for (const link of links) (view.lanes.isByTask ? drawElbow : drawCurve)(pen, view, link, pen.colours.ink);
}

function drawWindow(pen, view, task) {
  const { plan } = view;
  if (!plan.hasDue(task) && !plan.release[task]) return;
  const times = [plan.release[task], plan.hasDue(task) ? plan.due[task] : Infinity];
  const [opens, closes] = times.map((time) => clamp(view.x(time), -10, view.width + 10));
  const top = view.barTop(view.lanes.of[task]);
  const bottom = top + view.barHeight + Math.min(view.gutter, 6);
  const stroke = plan.isLate(task) ? pen.colours.lateEdge : pen.colours.accent;
  pen.shape(`M${opens} ${top - 2}V${bottom}H${closes}V${top - 2}`, { stroke, width: 2, dash: [3, 3] });
  if (plan.hasDue(task)) drawDue(pen, view, task, 7);
}
