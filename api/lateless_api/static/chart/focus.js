// The task that is pointed at: its window from release to due, and its links to other tasks.

import { drawBar, drawDue } from "./tasks.js";
import { clamp } from "./viewport.js";

const MOST_LINKS = 40;

export function drawFocus(pen, view, task) {
  const { plan } = view;
  pen.context.globalAlpha = 0.62;
  pen.fill(pen.colours.card, view.left - 2, view.top, view.width, view.height);
  pen.context.globalAlpha = 1;

  const [earlier, later] = [plan.after[task].slice(0, MOST_LINKS), plan.before(task).slice(0, MOST_LINKS)];
  const hatch = pen.hatch();
  for (const one of [...earlier, ...later, task]) drawBar(pen, view, one, hatch);
  const { left, right, top, height } = view.box(task);
  if (!plan.isMilestone(task)) {
    pen.shape(`M${left} ${top}H${right - 1}v${height}H${left}z`, { stroke: pen.colours.ink, width: 2 });
  }
  drawWindow(pen, view, task);
  for (const one of earlier) drawLink(pen, view.box(one), view.box(task));
  for (const one of later) drawLink(pen, view.box(task), view.box(one));
}

function drawWindow(pen, view, task) {
  const { plan } = view;
  if (!plan.hasDue(task) && !plan.release[task]) return;
  const times = [plan.release[task], plan.hasDue(task) ? plan.due(task) : Infinity];
  const [opens, closes] = times.map((time) => clamp(view.x(time), -10, view.width + 10));
  const top = view.barTop(plan.lane[task]);
  const bottom = top + view.barHeight + Math.min(view.gutter, 6);
  const stroke = plan.isLate(task) ? pen.colours.lateEdge : pen.colours.accent;
  pen.shape(`M${opens} ${top - 2}V${bottom}H${closes}V${top - 2}`, { stroke, width: 2, dash: [3, 3] });
  if (plan.hasDue(task)) drawDue(pen, view, task, 7);
}

function drawLink(pen, from, to) {
  const [x0, y0] = [from.right - Math.min(5, (from.right - from.left) / 2), from.top + from.height / 2];
  const [x1, y1] = [to.left + Math.min(4, (to.right - to.left) / 2), to.top + to.height / 2];
  const bend = y0 === y1 ? 0 : 26;
  pen.shape(`M${x0} ${y0}C${x0 + bend} ${y0} ${x1 - 6 - bend} ${y1} ${x1 - 5} ${y1}`, {
    stroke: pen.colours.ink,
    width: 1.3,
  });
  pen.shape(`M${x1} ${y1}l-7 -4v8z`, { fill: pen.colours.ink });
}
