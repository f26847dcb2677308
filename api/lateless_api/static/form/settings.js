// The settings beside the plan. They show the draft, and each change of one is an edit.

import { requestJson } from "../api.js";
import { byId, element } from "../dom.js";
import { ASSUMED_PROCESSORS } from "../draft/draft.js";
import {
  readWith,
  setCapacity,
  setField,
  setHolidays,
  setHours,
  setProcessors,
} from "../draft/plan-edits.js";
import { asTime, calendarOf, hasNames, processorsOf, timeAsText } from "../draft/problem.js";
import { finder, readList } from "../grid/cell-text.js";
import { weekInWords } from "../words.js";

const MOST_PROCESSORS = 100_000;
const USUAL_WEEKS = [
  "mon-fri 09:00-17:00",
  "mon-fri 08:00-16:00",
  "mon-fri 08:00-17:00",
  "mon-fri 08:00-12:00,13:00-17:00",
  "mon-sat 08:00-16:00",
  "mon-fri 06:00-22:00",
  "mon-fri",
  "24/7",
];
const MOMENTS = { start: "Start", now: "Today", freeze: "Frozen until" };

let beingTyped = null;

/** What bare numbers and dates mean is for the reader to apply, where there is a file to read. */
export const setMeaning = (draft, name, value) => (draft.source ? readWith : setField)(name, value);

export function readProcessors(text, problem) {
  if (/^\d+$/.test(text) && text > 0 && text <= MOST_PROCESSORS) return Number(text);
  if (text === "" || text.toLowerCase() === "unlimited") return text.toLowerCase();
  if (!/\p{L}|,/u.test(text)) return null;
  return [...new Set(readList(text, finder(processorsOf(problem).map(({ id }) => id)), (name) => name))];
}

export class Settings {
  #draft = null;
  #edit;
  #regionsFor = "";

  constructor(edit) {
    this.#edit = edit;
    byId("problem").oninput = ({ target }) => target.tagName === "INPUT" && (beingTyped = target);
    byId("problem").addEventListener(
      "change",
      ({ target }) => target.type === "text" && (beingTyped = null),
      true,
    );
    const on = (id, make) => (byId(id).onchange = ({ target }) => edit(make(target.value.trim())));
    byId("processors").onchange = () => this.#takeProcessors();
    byId("processors").oninput = ({ target }) => target.setCustomValidity("");
    byId("hours").append(
      ...USUAL_WEEKS.map((week) => new Option(weekInWords(week).replace(/^a/, "A"), week)),
      new Option("Other…", "other"),
    );
    byId("hours").onchange = ({ target }) => {
      if (target.value !== "other") return edit(setHours(target.value));
      byId("week-field").hidden = false;
      byId("week").focus();
    };
    on("week", setHours);
    on("country", setHolidays);
    on("region", (region) => setHolidays([byId("country").value, region].filter(Boolean).join("-")));
    on("objective", (objective) => setField("objective", objective, "Goal"));
    on("unit", (unit) => setMeaning(this.#draft, "unit", unit));
    on("timezone", (zone) => setField("timezone", zone, "Time zone"));
    on("day_length", (text) => setField("day_length", asTime(text)));
    on("now-span", (text) => setField("now", asTime(text)));
    for (const [name, label] of Object.entries(MOMENTS)) {
      const [day, time] = [byId(name), byId(`${name}-time`)];
      // A date field reports each digit of the year as a change.
      day.onchange = time.onchange = () =>
        day.value.startsWith("0") ||
        edit(setField(name, day.value && [day.value, time.value].filter(Boolean).join("T"), label));
    }
    byId("zones").append(...Intl.supportedValuesOf("timeZone").map((value) => element("option", { value })));
  }

  offerCountries(codes) {
    const names = new Intl.DisplayNames("en", { type: "region" });
    const options = codes.map((code) => new Option(names.of(code), code));
    byId("country").append(...options.sort((a, b) => a.text.localeCompare(b.text)));
    if (this.#draft) this.#showHolidays(calendarOf(this.#draft.problem).holidays);
  }

  /** `start` is when the plan starts, as it was worked out. A plan without dates has none. */
  show(draft, start) {
    const { problem } = (this.#draft = draft);
    const { week = "", holidays } = calendarOf(problem);
    const names = hasNames(problem) && problem.processors.map(({ id }) => id).join(", ");
    fill("processors", names || (problem.processors?.length ?? problem.processors));
    byId("processors").placeholder = `${ASSUMED_PROCESSORS} assumed`;
    for (const part of byId("problem").querySelectorAll(".with-dates")) part.hidden = !start;
    for (const part of byId("problem").querySelectorAll(".without-dates")) part.hidden = Boolean(start);
    const isOther = week !== "" && !USUAL_WEEKS.includes(week);
    byId("hours").value = isOther ? "other" : week;
    byId("week-field").hidden = !isOther;
    fill("week", week);
    this.#showHolidays(holidays);
    for (const name of Object.keys(MOMENTS)) {
      const given = `${problem[name] ?? ""}`;
      const moment = name === "start" && !/^\d{4}-/.test(given) ? (start ?? "") : given;
      const [, day, time] = moment.match(/^(\d{4}-\d\d-\d\d)(?:[T ](?!00:00)(\d\d:\d\d))?/) ?? [];
      fill(name, day);
      fill(`${name}-time`, time);
    }
    fill("now-span", timeAsText(problem.now, problem));
    fill("day_length", timeAsText(problem.day_length, problem));
    for (const name of ["objective", "timezone"]) fill(name, problem[name]);
    fill("unit", new Map(draft.readingOptions).get("unit") ?? problem.unit);
    this.#showResources(problem.resources ?? []);
  }

  #takeProcessors() {
    const field = byId("processors");
    const wanted = readProcessors(field.value.trim(), this.#draft.problem);
    if (wanted !== null) return this.#edit(setProcessors(wanted));
    field.setCustomValidity("Give a whole number from 1, names with commas between them, or “unlimited”.");
    field.reportValidity();
  }

  async #showHolidays(code = "") {
    const [country, ...region] = code.split("-");
    choose("country", country);
    if (country !== this.#regionsFor) {
      this.#regionsFor = country;
      const regions = country
        ? await requestJson(`page/holidays/${encodeURIComponent(country)}`).catch(() => [])
        : [];
      if (country !== this.#regionsFor) return;
      byId("region").replaceChildren(
        new Option("Whole country", ""),
        ...regions.map(([id, name]) => new Option(name, id)),
      );
      byId("region").hidden = !regions.length;
    }
    choose("region", region.join("-"));
  }

  #showResources(resources) {
    const box = byId("resources");
    if (box.contains(document.activeElement)) return;
    const field = ({ id, capacity = 1 }) => {
      const onchange = ({ target }) => target.value && this.#edit(setCapacity(id, Number(target.value)));
      return element(
        "label",
        {},
        element("span", {}, `${id}`),
        element("input", { type: "number", min: 0, step: "any", value: capacity, onchange }),
      );
    };
    box.replaceChildren(...resources.slice(0, 40).map(field));
    box.parentElement.hidden = !resources.length;
  }
}

/** Text that is being typed is left alone. */
function fill(id, value) {
  const field = byId(id);
  if (field !== beingTyped || field !== document.activeElement) field.value = value ?? "";
}

/** A file may spell a choice in a way that the menu does not have. */
function choose(id, value) {
  if (![...byId(id).options].some((option) => option.value === value)) byId(id).append(new Option(value));
  byId(id).value = value;
}
