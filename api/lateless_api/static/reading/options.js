// The further ways to read a file: a control for each option of the readers that has no better place.

import { byId, element } from "../dom.js";
import { labelOf, readWith } from "../draft/plan-edits.js";
import { capitalised } from "../words.js";

const ELSEWHERE = [
  "start",
  "timezone",
  "unit",
  "calendar",
  "holidays",
  "off",
  "day_length",
  "resource",
  "now",
  "freeze",
  "columns",
  "sheet",
];

export function buildOptions(options, settle) {
  const field = ({ name, kind, choices, help }) => {
    const control = choices.length
      ? element("select", {}, new Option("automatic", ""), ...choices.map((choice) => new Option(choice)))
      : element("input", { type: kind === "switch" ? "checkbox" : "text", spellcheck: false });
    Object.assign(control, { id: `option-${name}`, name });
    control.onchange = () =>
      settle(readWith(name, kind === "switch" ? (control.checked ? "true" : "") : control.value.trim()));
    const parts = kind === "switch" ? [control, labelOf(name)] : [labelOf(name), control];
    const label = element("label", { className: kind === "switch" ? "check" : "" }, ...parts);
    return element("div", {}, label, element("div", { className: "hint" }, capitalised(help)));
  };
  byId("reader-options").replaceChildren(
    ...options.filter(({ name }) => !ELSEWHERE.includes(name)).map(field),
  );
}

export function showOptions(given) {
  for (const control of byId("reader-options").querySelectorAll("[name]")) {
    const value = given.get(control.name) ?? "";
    if (control !== document.activeElement) Object.assign(control, { value, checked: Boolean(value) });
  }
}
