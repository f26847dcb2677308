// The tasks in view. Those too narrow for a bar are summed up, pixel by pixel, as shading.

import { drawElbow, linksOf } from "./links.js";
import { clamp } from "./viewport.js";

const NARROWEST_BAR = 7;
const MOST_DUES = 400;
const SHADES = 4;
const MARK = 4; // the least width, so that one late task among thousands can be found
const LATE_TRACK = 0.3; // of a lane's height

/** Returns whether any tasks were shaded. */
export function drawTasks(pen, view) {
  const { plan } = view;
  const hatch = pen.hatch();
  const lanes = view
    .visibleLanes()
    .map((lane) => ({ lane, tasks: view.lanes.within(lane, view.from, view.to) }));
  const isCrowded = lanes.some(({ tasks }) => tasks.length * NARROWEST_BAR > view.right - view.left);
  const isNarrow = (task) => isCrowded && view.x(plan.end[task]) - view.x(plan.start[task]) < NARROWEST_BAR;
  if (view.lanes.isByTask) drawRowDetails(pen, view);
  for (const { lane, tasks } of lanes) {
    drawShading(pen, view, lane, tasks.filter(isNarrow));
    // Milestones come last, so that no bar hides them.
    const bars = tasks
      .filter((task) => !isNarrow(task))
      .sort((a, b) => plan.isMilestone(a) - plan.isMilestone(b));
    for (const task of bars) drawBar(pen, view, task, hatch);
  }
  const withDue = lanes.flatMap(({ tasks }) => tasks.filter(plan.hasDue));
  if (withDue.length <= MOST_DUES) for (const task of withDue) drawDue(pen, view, task, 5);
  return isCrowded;
}

/** With a row for each task there is room for all links, and for where a task was before. */
function drawRowDetails(pen, view) {
  const tasks = view.visibleLanes().map((lane) => view.lanes.tasks[lane][0]);
  const links = new Map(tasks.flatMap((task) => linksOf(view.plan, task)).map((link) => [`${link}`, link]));
  for (const task of tasks) drawEarlierPlace(pen, view, task);
  for (const link of links.values()) drawElbow(pen, view, link, pen.colours.muted);
}

export function drawEarlierPlace(pen, view, task) {
  const was = view.plan.changeOf(task) && view.plan.was[task];
  if (!was) return;
  const { left, right, top, height } = view.box(task, was.start, was.end);
  pen.fill(pen.colours.change, left, top + height + 1, Math.max(right - left, MARK), 3);
}

export function drawBar(pen, view, task, hatch) {
  const { plan } = view;
  const { left, right, top, height } = view.box(task);
  const finished = { fill: pen.colours.done, stroke: pen.colours.doneEdge };
  let style = plan.done(task) === 1 ? finished : { fill: pen.colours.task, stroke: pen.colours.taskEdge };
  if (plan.isLate(task)) style = { fill: hatch, stroke: pen.colours.lateEdge };
  if (plan.setupStart[task] < plan.start[task]) drawSetup(pen, view, task);
  if (plan.isMilestone(task)) {
    const radius = Math.min(height / 2, 8);
    const diamond = `M${left} ${top + height / 2 - radius}l${radius} ${radius}l${-radius} ${radius}l${-radius} ${-radius}z`;
    return pen.shape(diamond, { ...style, width: plan.inBottleneck[task] ? 3 : 1 });
  }
  const [edge, width] = [
    Math.round(left) + 0.5,
    Math.max(Math.round(right) - Math.round(left) - (right - left > 12 ? 2 : 0), 1),
  ];
  const outline = new Path2D();
  outline.roundRect(edge, top + 0.5, width, height - 1, width > 8 && height > 10 ? 3 : 0);
  pen.shape(outline, style);
  if (plan.done(task) > 0 && plan.done(task) < 1)
    pen.fill(pen.colours.doneEdge, edge, top + 1, width * plan.done(task), Math.min(height / 4, 4));
  if (plan.inBottleneck[task]) underline(pen, view, edge - 0.5, top, width + 1);
  if (plan.changeOf(task)) {
    const size = Math.min(height / 2, width, 10);
    pen.shape(`M${edge} ${top + 0.5}h${size}l${-size} ${size}z`, { fill: pen.colours.change });
  }
  const name = view.lanes.isByTask ? plan.byProcessor.names[plan.lane[task]] : plan.names[task];
  drawName(
    pen,
    (plan.done(task) === 1 ? "✓ " : "") + name,
    Math.max(left, view.left),
    Math.min(right, view.right),
    top,
    height,
  );
}

/** In the pieces that time off leaves of it. */
function drawSetup(pen, view, task) {
  const [from, to] = [view.plan.setupStart[task], view.plan.start[task]];
  const pauses = view.plan.laneOff[view.plan.lane[task]].within(from, to);
  const edges = [from, ...pauses.flatMap((pause) => [pause.from, pause.to]), to];
  for (let n = 0; n < edges.length; n += 2) {
    const { left, right, top, height } = view.box(task, edges[n], edges[n + 1]);
    if (right > left) pen.fill(pen.colours.setup, left, top + height / 4, right - left, height / 2);
  }
}

function underline(pen, view, left, top, width) {
  const thickness = clamp(Math.round(view.barHeight / 6), 2, 4);
  pen.fill(pen.colours.ink, left, top + view.barHeight - thickness, width, thickness);
}

function drawName(pen, name, left, right, top, height) {
  if (right - left < 14 || height < 13) return;
  pen.setFont(height >= 24 && right - left > 70 ? 12 : 11);
  const lines = pen.wrap(name, right - left - 6, height >= 30);
  lines.forEach((line, n) => {
    pen.write(
      line,
      (left + right) / 2 - 1,
      top + height / 2 + (n - (lines.length - 1) / 2) * 13,
      pen.colours.ink,
    );
  });
}

export function drawDue(pen, view, task, size) {
  const { plan } = view;
  const x = view.x(plan.due[task]);
  if (x < view.left - 1 || x > view.right + 1) return;
  const tip = view.barTop(view.lanes.of[task]) + view.barHeight + 1;
  const fill = plan.isLate(task) ? pen.colours.lateEdge : pen.colours.muted;
  pen.shape(`M${x} ${tip}l${size * 0.9} ${size * 1.2}h${-size * 1.8}z`, { fill });
}

function drawShading(pen, view, lane, tasks) {
  if (!tasks.length) return;
  const { load, late, bottleneck } = sumByPixel(view.plan, tasks, view.x, view.width);
  const top = view.barTop(lane);
  // Late work gets a track of its own above the load, so that it shows without colour.
  const track = view.plan.hasLateTasks ? Math.round(view.barHeight * LATE_TRACK) : 0;
  const shades = load.map((share) => Math.ceil(Math.min(share, 1) * SHADES - 1e-4));
  forEachRun(shades, (left, width, shade) => {
    pen.context.globalAlpha = shade / SHADES;
    pen.fill(pen.colours.load, left, top + track, width, view.barHeight - track);
  });
  pen.context.globalAlpha = 1;
  forEachRun(late, (left, width) => pen.fill(pen.colours.lateEdge, left, top, Math.max(width, MARK), track));
  forEachRun(bottleneck, (left, width) => underline(pen, view, left, top, Math.max(width, MARK)));
}

/** For each pixel column: how much of it the tasks fill, and whether one is late or in the bottleneck. */
export function sumByPixel(plan, tasks, x, width) {
  const columns = Math.ceil(width);
  const sums = {
    load: new Float32Array(columns),
    late: new Uint8Array(columns),
    bottleneck: new Uint8Array(columns),
  };
  for (const task of tasks) {
    const left = x(plan.start[task]);
    const right = Math.max(x(plan.end[task]), left + 1e-3);
    for (let column = Math.max(Math.floor(left), 0); column < Math.min(right, columns); column++) {
      sums.load[column] += Math.min(right, column + 1) - Math.max(left, column);
      if (plan.isLate(task)) sums.late[column] = 1;
      if (plan.inBottleneck[task]) sums.bottleneck[column] = 1;
    }
  }
  return sums;
}

/** Calls `use(first, length, value)` for each run of equal values above 0. */
export function forEachRun(values, use) {
  for (let first = 0, next = 1; first < values.length; next++) {
    if (values[next] === values[first]) continue;
    if (values[first] > 0) use(first, next - first, values[first]);
    first = next;
  }
}
