// The form: which problem, how to read it and how to solve it.

import { request } from "../api.js";
import { button, byId, element } from "../dom.js";
import { watchForInput } from "./input.js";
import { ReaderOptions } from "./reader-options.js";

const PASTED = "pasted text";

export class ProblemForm {
  /** `{name, load}`, where `load` gives a File. */
  source = null;
  /** Whether the processor count is the page's guess. */
  isAssumed = false;
  reader = new ReaderOptions();
  #onSubmit;
  // Settings that the page filled in belong to one problem. Those that the user typed stay.
  #isCountTyped = false;

  constructor(onSubmit) {
    this.#onSubmit = onSubmit;
    watchForInput({ onFile: (file) => this.#takeFile(file), onText: (text) => this.#takeText(text) });
    byId("text").oninput = () => this.#useText();
    byId("processors").oninput = () => {
      this.#isCountTyped = true;
      this.isAssumed = false;
    };
    byId("problem").onsubmit = (event) => {
      event.preventDefault();
      if (this.source) this.submit();
      else byId("file").click();
    };
  }

  setUp({ examples, reader_options }) {
    this.reader.build(reader_options);
    const choice = (example) => {
      const made = button(element("span", {}, example.title), () => this.#takeExample(example));
      made.append(element("span", { className: "hint" }, example.about));
      return element("li", {}, made);
    };
    byId("examples").replaceChildren(...examples.map(choice));
  }

  assumeProcessors(count) {
    this.#fillProcessors(count);
    this.isAssumed = true;
  }

  focusProcessors() {
    byId("processors").focus();
    byId("processors").select();
  }

  parameters() {
    const given = [...new FormData(byId("problem")), ...this.reader.entries(), ["name", this.source.name]];
    return new URLSearchParams(given.filter(([, value]) => value !== ""));
  }

  submit() {
    for (const control of byId("problem").elements) control.removeAttribute("aria-invalid");
    if (byId("problem").reportValidity()) this.#onSubmit();
  }

  /** Takes a problem that is complete as it is, so that no setting of an earlier one changes it. */
  adopt(source, processors) {
    this.#choose(source);
    this.#fillProcessors(processors);
    this.reader.clear();
    byId("objective").value = "";
  }

  #takeFile(file) {
    // Read at once: a browser refuses to read a file again after it has been saved anew.
    const copy = file.arrayBuffer().then(
      (bytes) => new File([bytes], file.name),
      () => Promise.reject(new Error(`${file.name} cannot be read. Is it a folder?`)),
    );
    this.#choose({ name: file.name, load: () => copy });
    this.submit();
  }

  #takeText(text) {
    byId("text").value = text;
    byId("paste").open = true;
    this.#useText();
    this.submit();
  }

  #useText() {
    this.#choose({ name: PASTED, isPasted: true, load: async () => new File([byId("text").value], PASTED) });
  }

  #takeExample({ file, processors }) {
    const load = async () => new File([await (await request(`page/examples/${file}`)).blob()], file);
    this.adopt({ name: file, load }, processors ?? "");
    this.submit();
  }

  #choose(source) {
    if (this.source && this.source.name !== source.name) {
      // One file's date order, carried over to another, would be a silent misread.
      this.reader.clear();
      if (!this.#isCountTyped) this.#fillProcessors("");
    }
    this.source = source;
    Object.assign(byId("source"), { hidden: false, textContent: source.name });
  }

  #fillProcessors(count) {
    byId("processors").value = count;
    this.#isCountTyped = this.isAssumed = false;
  }
}
