// "How to read the file": one control for each of the command line's reader flags.

import { byId, element } from "../dom.js";

const UNITS = ["seconds", "minutes", "hours", "days"];
const PROPOSALS = {
  start: /--start (today)/g,
  encoding: /--encoding (\S+) gives/g,
  columns: /--column (\w+="(?!HEADER")[^"]+")/g,
};

export class ReaderOptions {
  #options = [];

  build(options) {
    this.#options = options.map((option) => ({
      ...option,
      label: labelOf(option),
      control: controlOf(option),
    }));
    byId("reader-options").replaceChildren(...this.#options.map(labelled));
  }

  /** As query parameters. */
  entries() {
    return this.#options.flatMap(({ name, kind, control }) => {
      if (kind === "switch") return control.checked ? [[name, "true"]] : [];
      const values = kind === "repeated" ? control.value.split("\n") : [control.value];
      return values.map((value) => [name, value.trim()]);
    });
  }

  set({ kind, control }, value) {
    if (kind === "switch") control.checked = true;
    else control.value = kind === "repeated" ? `${control.value}\n${value}`.trim() : value;
  }

  clear() {
    for (const { control } of this.#options) Object.assign(control, { value: "", checked: false });
  }

  /** The options that an error says would settle it. */
  namedBy({ detail = "", field }) {
    const flags = detail.match(/--[a-z-]+/g) ?? [];
    return this.#options.filter(({ name, flag }) => name === field || flags.includes(flag));
  }
}

/** The values that an error's text proposes for an option. */
export function offeredAnswers({ name, kind, choices }, detail) {
  if (kind === "switch") return [true];
  if (choices.length) return choices.filter((choice) => detail.includes(choice));
  if (name === "unit") return detail.includes("--unit") ? UNITS : [];
  return PROPOSALS[name] ? [...detail.matchAll(PROPOSALS[name])].map((found) => found[1]) : [];
}

const labelOf = ({ name }) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

function controlOf({ kind, choices }) {
  if (kind === "switch") return element("input", { type: "checkbox" });
  if (kind === "repeated") return element("textarea", { rows: 2, placeholder: "one a line" });
  if (!choices.length) return element("input", { type: "text", spellcheck: false });
  return element("select", {}, new Option("automatic", ""), ...choices.map((choice) => new Option(choice)));
}

function labelled({ kind, label, control, flag, help }) {
  const parts = kind === "switch" ? [control, label] : [label, control];
  return element(
    "div",
    {},
    element("label", { className: kind === "switch" ? "check" : "" }, ...parts),
    element("div", { className: "hint" }, `${flag}: ${help}`),
  );
}
