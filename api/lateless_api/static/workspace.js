// The draft and its last plan on the page: shows them, and takes the user's edits.

import { Chart } from "./chart/chart.js";
import { announce, byId, setShown, setText } from "./dom.js";
import { markProgress } from "./draft/task-edits.js";
import { DaysOff } from "./form/days-off.js";
import { Settings } from "./form/settings.js";
import { Grid } from "./grid/grid.js";
import { Lists } from "./job/lists.js";
import { showVerdict } from "./job/result.js";
import { Sweep } from "./job/sweep.js";
import { showReading } from "./reading/reading.js";
import { offerTab, showTab } from "./tabs.js";
import { counted, someOf } from "./words.js";

export class Workspace {
  draft = null;
  /** `{job, chart, plan, name}`, for the last job of this draft that has a schedule. */
  solved = null;
  #fault = null;
  #solve;

  edit = (edit) => {
    this.draft.edit(edit);
    this.refresh();
  };

  /** Makes an edit and solves. */
  settle = (edit) => {
    this.edit(edit);
    this.#solve();
  };

  #chart = new Chart();
  #lists = new Lists();
  #sweep = new Sweep(this.settle);
  #daysOff = new DaysOff(this.edit);
  settings = new Settings(this.edit);
  grid = new Grid({ edit: this.edit, reveal: (task) => this.#chart.reveal(task) });

  constructor(solve) {
    this.#solve = solve;
    byId("undo").onclick = () => this.#step("undo");
    byId("redo").onclick = () => this.#step("redo");
    byId("how-many").onclick = () => this.#sweep.open(this.draft);
    byId("as-planned").onclick = () => this.edit(markProgress(this.#progressUntilNow()));
    addEventListener("keydown", (event) => this.#onKey(event));
  }

  /** Turns to another draft, or to none. */
  open(draft) {
    [this.draft, this.solved, this.#fault] = [draft, null, null];
    this.#sweep.close();
    this.grid.reset();
    showTab("tasks-tab");
    this.refresh();
  }

  showSolved(solved) {
    [this.solved, this.#fault] = [solved, null];
    this.#sweep.close();
    this.refresh();
    showVerdict(solved, this.draft, this.settle);
    this.#chart.show(solved.plan);
    this.#lists.show(solved);
    // On a phone the result lies under the settings, and after an edit of the grid it lies above.
    const { top } = byId("outcome").getBoundingClientRect();
    if (top < 0 || top > innerHeight / 2) byId("main").scrollIntoView();
  }

  markFault(fault) {
    this.#fault = fault;
    this.refresh();
    if (fault?.isOfFile && this.draft.inspection) showTab("reading-tab");
  }

  refresh() {
    const { draft, solved } = this;
    const hasContent = Boolean(draft && (!draft.source || draft.inspection));
    document.body.classList.toggle("has-draft", Boolean(draft));
    setShown("result", Boolean(solved));
    setShown("details", hasContent);
    setShown("problem", Boolean(draft));
    setShown("edit-bar", this.#showPending());
    setText("source", draft?.name);
    if (!draft) return;
    const { problem } = draft;
    const start = draft.inspection?.outline?.start ?? (draft.source ? null : solved?.job.result.time?.start);
    this.settings.show(draft, problem.start ?? start);
    this.#daysOff.show(draft);
    this.grid.show({ problem, plan: solved?.plan, fault: this.#fault });
    showReading(draft, this.settle);
    offerTab("lists-tab", Boolean(solved));
    offerTab("reading-tab", Boolean(draft.inspection));
    byId("undo").disabled = !draft.edits.length;
    byId("redo").disabled = !draft.canRedo;
    byId("how-many").hidden = problem.processors === "unlimited" && !problem.resources;
    byId("as-planned").hidden = !this.#progressUntilNow().size;
    for (const id of ["solve", "replan"]) byId(id).textContent = solved ? "Solve again" : "Solve";
  }

  /** Returns whether there is anything to say. */
  #showPending() {
    const pending = [...new Set(this.draft?.pending)].reverse();
    byId("pending").textContent = `${counted(pending.length, "change")} to plan: ${someOf(pending, 2)}.`;
    setText("remarks", this.draft?.remarks.join(" "));
    byId("result").classList.toggle("is-outdated", pending.length > 0);
    return pending.length > 0;
  }

  /** What the plan has done by the draft's `now`, for the tasks that the user has not marked since. */
  #progressUntilNow() {
    const [{ now, tasks }, plan] = [this.draft.problem, this.solved?.plan];
    if (!plan || now === undefined) return new Map();
    const time = plan.clock.hasDates
      ? plan.clock.numberAt(new Date(`${now}`.length > 10 ? `${now.slice(0, 16)}Z` : now))
      : now;
    const shares = time > plan.now ? plan.progressAt(time) : new Map();
    const isUntouched = ({ id, done = 0 }) =>
      shares.has(`${id}`) && Number(done) === plan.done(plan.indexOf(id));
    return new Map(tasks.filter(isUntouched).map(({ id }) => [`${id}`, shares.get(`${id}`)]));
  }

  #step(way) {
    const edit = this.draft?.[way]();
    if (!edit) return;
    this.refresh();
    announce(`${way === "undo" ? "Undid" : "Redid"}: ${edit.label}`);
    // What the file holds is known only once it is read again.
    if (edit.read && this.draft.isReadOtherwise) this.#solve();
  }

  /** In text that is being typed, Ctrl+Z stays the browser's own. */
  #onKey(event) {
    const { key, target, shiftKey } = event;
    if (!(event.ctrlKey || event.metaKey) || !this.draft || document.querySelector("dialog[open]")) return;
    const isTyping =
      target.matches("textarea, input:not([type=checkbox], [type=radio])") &&
      !(target.closest("#tasks") && target.value === target.title);
    const way = { z: shiftKey ? "redo" : "undo", y: "redo" }[key.toLowerCase()];
    if (key !== "Enter" && (!way || isTyping)) return;
    event.preventDefault();
    if (way) return this.#step(way);
    byId("main").focus({ preventScroll: true }); // which enters what was typed
    byId("problem").requestSubmit();
  }
}
