// A result's numbers as spans and dates, in the plan's time zone and never the browser's.

import { decimal } from "./words.js";

const UNIT_SECONDS = { seconds: 1, minutes: 60, hours: 3600 };
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** A "wall" date is a Date whose UTC fields are the plan's local time. */
export function wallParts(wall) {
  const time = wall.toISOString().split("T")[1];
  return {
    weekday: WEEKDAYS[wall.getUTCDay()],
    day: wall.getUTCDate(),
    month: MONTHS[wall.getUTCMonth()],
    year: wall.getUTCFullYear(),
    minutes: time.slice(0, 5),
    seconds: time.slice(0, 8),
  };
}

export class Clock {
  #origin;
  #offsetAt;
  #hasZone;

  /** `frame` is a result's `time`, or nothing where times are plain numbers. */
  constructor(frame) {
    const lengths = { days: frame?.day_seconds ?? 86400, weeks: frame?.week_seconds ?? 604800 };
    this.unitSeconds = lengths[frame?.unit] ?? UNIT_SECONDS[frame?.unit] ?? null;
    this.hasDates = Boolean(frame?.start);
    // Where spans run through nights while `1d` is a working day, "3d" would mislead.
    this.daySeconds = frame?.day_seconds && this.hasDates && !frame.working ? Infinity : lengths.days;
    if (!this.hasDates) return;
    const written = frame.start.match(/T.*(Z|[+-][\d:]+)$/)?.[1] ?? "";
    this.#hasZone = written !== "";
    const fixed = offsetMillis(written);
    this.#origin = Date.parse(`${frame.start.slice(0, frame.start.length - written.length)}Z`) - fixed;
    this.#offsetAt = zoneOffsets(frame.timezone) ?? (() => fixed);
  }

  wallAt(number) {
    const instant = Math.round(this.#origin / 1000 + number * this.unitSeconds) * 1000;
    return new Date(instant + this.#offsetAt(instant));
  }

  numberAt(wall) {
    const instant = wall - this.#offsetAt(wall - this.#offsetAt(+wall));
    return (instant - this.#origin) / 1000 / this.unitSeconds;
  }

  /** Now. A plan without a time zone is taken to be in the browser's. */
  present() {
    const shift = this.#hasZone ? 0 : new Date().getTimezoneOffset() * 60_000;
    return (Date.now() - shift - this.#origin) / 1000 / this.unitSeconds;
  }

  moment(number) {
    if (!this.hasDates) return this.span(number);
    const { weekday, day, month, year, minutes, seconds } = wallParts(this.wallAt(number));
    return `${weekday} ${day} ${month} ${year} ${seconds.endsWith(":00") ? minutes : seconds}`;
  }

  /** An end or a due. Midnight is 24:00 of the day that ends, which is the date a planner wrote. */
  ending(number) {
    const said = this.moment(number);
    return said.endsWith(" 00:00")
      ? this.moment(number - 60 / this.unitSeconds).replace(/\S+$/, "24:00")
      : said;
  }

  /** As in "Mon 1 Mar 08:00 – 12:00": a list has no room for the year, or for the same day twice. */
  stretch(start, end) {
    if (!this.hasDates) return start === end ? this.span(start) : `${this.span(start)} – ${this.span(end)}`;
    const [from, to] = [this.moment(start), this.ending(end)].map((said) => said.split(/ \d+ (?=\d\d:)/));
    if (start === end) return from.join(" ");
    return `${from.join(" ")} – ${from[0] === to[0] && end - start < 9e4 / this.unitSeconds ? to[1] : to.join(" ")}`;
  }

  /** A value or a bound. Late tasks are counted, and every other objective is a span. */
  value(objective, number) {
    return objective === "late_tasks" ? decimal(number) : this.span(number);
  }

  span(number) {
    if (!this.unitSeconds) return decimal(number);
    let seconds = Math.abs(number) * this.unitSeconds;
    seconds = Number(seconds.toFixed(seconds >= 60 ? 3 : 6));
    const parts = [];
    for (const [letter, size] of [
      ["d", this.daySeconds],
      ["h", 3600],
      ["m", 60],
    ]) {
      if (seconds >= size) parts.push(`${Math.floor(seconds / size)}${letter}`);
      seconds %= size;
    }
    if (seconds) parts.push(`${decimal(seconds)}s`);
    return parts.length ? (number < 0 ? "-" : "") + parts.join(" ") : "0";
  }

  lateness(number) {
    return number === 0 ? "just in time" : `${this.span(Math.abs(number))} ${number > 0 ? "late" : "early"}`;
  }
}

function offsetMillis(text) {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = text.match(/([+-])(\d+)(?::(\d+))?(?::(\d+))?/) ?? [];
  return (sign === "-" ? -1000 : 1000) * (hours * 3600 + minutes * 60 + Number(seconds));
}

function zoneOffsets(timeZone) {
  if (!timeZone) return null;
  try {
    const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
    return (instant) => offsetMillis(format.format(instant).split("GMT")[1]);
  } catch {
    return null; // A zone that this browser does not know: the start's own offset has to do.
  }
}
