// Round places on the time axis: plain numbers, spans or dates.

import { wallParts } from "../clock.js";

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const MONTH = 30.44 * DAY;
const STEPS = [
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count, count * MINUTE]),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14].map((count) => count * DAY),
].sort((a, b) => a - b);

/**
 * About `most` ticks or fewer, as `{at, label, context, seconds}`. The context is the day or year, where it
 * changes. `isWanted(at, seconds)` picks among dates, with `seconds` from one tick to the next.
 */
export function ticks(clock, from, to, most, isWanted = () => true) {
  const least = ((to - from) / Math.max(most, 1)) * (clock.unitSeconds ?? 1);
  if (clock.hasDates && least >= 0.5) return dateTicks(clock, from, to, least, isWanted);
  const isPlain = !clock.unitSeconds || least < 1;
  const day = clock.daySeconds;
  const steps = day === DAY ? STEPS : STEPS.filter((one) => one < day && day % one === 0);
  const step = isPlain
    ? roundStep(least)
    : (steps.find((one) => one >= least) ?? roundStep(Math.max(least / day, 1)) * day);
  return multiples(step / (clock.unitSeconds ?? 1), from, to).map((at) => ({ at, label: clock.span(at) }));
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

function multiples(step, from, to) {
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, n) => (first + n) * step);
}

function dateTicks(clock, from, to, least, isWanted) {
  const step = STEPS.find((one) => one >= least);
  const [first, last] = [clock.wallAt(from), clock.wallAt(to)];
  const walls = step ? evenSteps(first, last, step, clock.wallAt(0)) : monthSteps(first, last, least / MONTH);
  const found = walls
    .map((wall) => ({
      wall,
      at: clock.numberAt(wall),
      seconds: step ?? least,
      ...labels(wall, step ?? least),
    }))
    // A local time that a change of clocks skips comes back as another.
    .filter(({ wall, at }) => at >= from && at <= to && +clock.wallAt(at) === +wall)
    .filter(({ at, seconds }) => isWanted(at, seconds));
  return found.map((tick, n) => (tick.context === found[n - 1]?.context ? { ...tick, context: "" } : tick));
}

/** Counted from the plan's first day, or its Monday, so that the ticks stay put as the view moves. */
function evenSteps(first, last, step, start) {
  const daysBack = step >= 7 * DAY ? (start.getUTCDay() + 6) % 7 : 0;
  const origin = (Math.floor(start / 1000 / DAY) - daysBack) * DAY;
  const since = (wall) => wall / 1000 - origin;
  return multiples(step, since(first), since(last)).map((seconds) => new Date((seconds + origin) * 1000));
}

function monthSteps(first, last, least) {
  const step = [1, 2, 3, 6, 12].find((one) => one >= least) ?? 12 * roundStep(least / 12);
  const month = (wall) => wall.getUTCFullYear() * 12 + wall.getUTCMonth();
  return multiples(step, month(first), month(last)).map(
    (count) => new Date(Date.UTC(2000, count - 2000 * 12)),
  );
}

function labels(wall, step) {
  const { weekday, day, month, year, minutes, seconds } = wallParts(wall);
  if (step < DAY) return { label: step < MINUTE ? seconds : minutes, context: `${weekday} ${day} ${month}` };
  if (step <= 14 * DAY) return { label: `${weekday} ${day}`, context: `${month} ${year}` };
  return step <= 6 * MONTH ? { label: month, context: `${year}` } : { label: `${year}`, context: "" };
}
