// The time axis: as many round places as have room for their labels.

import { ticks } from "./ticks.js";
import { clamp } from "./viewport.js";

const [HOUR, DAY] = [3600, 86400];
const PIXELS_A_TICK = [12, 20, 30, 45, 60, 90, 140, 220];

export function drawAxis(pen, view) {
  pen.setFont(11);
  const found = fitting(pen, view);
  const write = (text, x, y, weight, align) => {
    pen.setFont(11, weight);
    const width = pen.widthOf(text);
    const left = align === "left" ? x + 4 : x - width / 2;
    if (align !== "left" || left + width / 2 < view.width)
      pen.write(text, clamp(left, 0, view.width - width), y, pen.colours.muted, "left");
  };
  found.forEach(({ at, label, context, seconds }, n) => {
    const x = Math.round(view.x(at));
    // A day or a month is a stretch, so its name stands after the line that begins it.
    const align = seconds >= DAY ? "left" : "center";
    pen.fill(pen.colours.line, x, view.top - (align === "left" ? 18 : 4), 1, view.height);
    write(label, x, view.top - 12, 400, align);
    const isCrowded = found[n + 1]?.context && view.x(found[n + 1].at) - x < 80;
    if (context && !isCrowded) write(context, x, view.top - 27, 700, align);
  });
}

function fitting(pen, view) {
  const { clock, planOff } = view.plan;
  const isFolded = planOff.stretches.length > 0;
  // An hour gets a tick if work goes on from it, and a day if it has any work. Two a day say too little.
  const isWanted = (at, seconds) => {
    const ahead = (seconds < DAY ? Math.min(seconds, 60) : seconds) / clock.unitSeconds;
    return (
      !isFolded || (planOff.worked(at, at + ahead) > ahead * 1e-6 && (seconds < 3 * HOUR || seconds >= DAY))
    );
  };
  const from = clock.hasDates && isFolded ? view.timeAt(view.left - 10) : view.from;
  let found = [];
  for (const pixels of PIXELS_A_TICK.filter((one) => isFolded || one >= 60)) {
    found = ticks(clock, from, view.to, (view.right - view.left) / pixels, isWanted);
    const hasRoom = ({ at, label }, n) =>
      !found[n + 1] || view.x(found[n + 1].at) - view.x(at) >= pen.widthOf(label) + 12;
    if (found.length && found.every(hasRoom)) break;
  }
  return found;
}
