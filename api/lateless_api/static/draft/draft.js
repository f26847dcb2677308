// The problem that the user works on: what a file gave, and a list of edits on top of it.
//
// An edit has a `label`, and may have `apply(problem, remark)`, which returns another problem document, and
// `read(options)`, which returns other options for reading the file. Edits find their task by its id. So the
// file can be read again, in another way or after it was saved again, and the edits still hold.

import { requestJson, uploading } from "../api.js";
import { calendarOf, changed, hasPast } from "./problem.js";
import { Fault } from "./source.js";

export const ASSUMED_PROCESSORS = 3;

export class Draft {
  /** The problem document, with all edits. It is never changed in place. */
  problem;
  /** How the source was read last, as /v1/inspect says. */
  inspection = null;
  /** The edits that the shown plan knows of. */
  planned = [];
  /** What the last edit did besides the obvious. */
  remarks = [];
  #base;
  #edits = [];
  #undone = [];
  #lastRead = {};
  #solvedFrame = null;

  constructor(name, { source = null, problem = { tasks: [] } }) {
    Object.assign(this, { name, source, problem });
    this.#base = problem;
  }

  copy() {
    const twin = Object.assign(new Draft(this.name, {}), this);
    [twin.#base, twin.#edits, twin.#lastRead] = [this.#base, this.#edits, this.#lastRead];
    twin.#solvedFrame = this.#solvedFrame;
    return twin;
  }

  get edits() {
    return this.#edits.filter((edit) => edit.label);
  }

  /** The labels of what was edited or undone since the shown plan. */
  get pending() {
    const { edits, planned } = this;
    const undone = planned.filter((edit) => !edits.includes(edit)).map(({ label }) => `Undid: ${label}`);
    const made = edits.filter((edit) => !planned.includes(edit));
    // Filling in a new task is part of adding it.
    const own = made.filter(({ follows }) => !made.some(({ label }) => label === follows));
    return [...undone, ...own.map(({ label }) => label)];
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  get readingOptions() {
    return this.#edits.reduce((options, edit) => edit.read?.(options) ?? options, []);
  }

  get isReadOtherwise() {
    return Boolean(this.source) && `${new URLSearchParams(this.readingOptions)}` !== this.#lastRead.query;
  }

  /** A spreadsheet has no processor count. A first guess, plainly labelled, beats an error. */
  get complete() {
    const { problem } = this;
    // A plan for a guessed count, or from another start or in other hours, is nothing to stay close to.
    const isApart = this.#solvedFrame !== frameOf(problem) && !hasPast(problem);
    const baseline = this.#solvedFrame && isApart ? null : problem.baseline;
    return changed(problem, { processors: problem.processors ?? ASSUMED_PROCESSORS, baseline });
  }

  edit(edit, { isRedo = false } = {}) {
    const remarks = [];
    this.problem = edit.apply?.(this.problem, (remark) => remarks.push(remark)) ?? this.problem;
    // A date is reported digit by digit, and is one step to undo.
    const last = this.#edits.at(-1);
    const replaces = edit.field && edit.field === last?.field && !this.planned.includes(last);
    [this.#edits, this.remarks] = [[...this.#edits.slice(0, replaces ? -1 : undefined), edit], remarks];
    if (!isRedo) this.#undone = [];
  }

  undo() {
    const last = this.edits.at(-1);
    if (!last) return null;
    this.#undone.push(last);
    this.#replay(this.#edits.filter((edit) => edit !== last));
    return last;
  }

  redo() {
    const next = this.#undone.pop();
    if (next) this.edit(next, { isRedo: true });
    return next;
  }

  /**
   * Makes a schedule the baseline. That is an edit too, so that later ones rename its rows, but it has no undo.
   * `sent` is the draft as it was solved, since the user may have gone on editing meanwhile.
   */
  markSolved(schedule, sent) {
    const baseline = schedule.map(({ id, processor, start, lateness }) => ({
      id,
      processor,
      start,
      lateness,
    }));
    const apply = (problem) => ({ ...problem, baseline });
    this.#solvedFrame = frameOf(sent.problem);
    const known = (this.planned = sent.edits);
    const later = this.edits.filter((edit) => !known.includes(edit));
    this.#replay([...this.edits.filter((edit) => known.includes(edit)), { apply }, ...later]);
  }

  /** Reads the source again, unless neither it nor the options have changed. */
  async read(signal) {
    if (!this.source) return;
    const [file, query] = [await this.source.load(), `${new URLSearchParams(this.readingOptions)}`];
    if (file !== this.#lastRead.file || query !== this.#lastRead.query) {
      const inspect = (options) => requestJson(`v1/inspect?${options}`, uploading(file, signal));
      let found = await inspect(query);
      if (!found.problem && found.error.field === "processors") {
        // The tasks name processors by number, so the file can be read only with enough of them.
        const { processors } = this.complete;
        const given = processors.map?.(({ id }) => id) ?? processors;
        found = await inspect(`${query}&${new URLSearchParams({ processors: given })}`);
      }
      this.inspection = found;
      this.#lastRead = found.problem ? { file, query } : {};
      this.#base = found.problem ?? this.#base;
      this.#replay(this.#edits);
    }
    if (!this.inspection.problem) throw new Fault({ ...this.inspection.error, isOfFile: true });
  }

  #replay(edits) {
    [this.#edits, this.remarks] = [edits, []];
    this.problem = edits.reduce((problem, edit) => edit.apply?.(problem, () => {}) ?? problem, this.#base);
  }
}

const frameOf = (problem) =>
  `${[!problem.processors, problem.start, problem.unit, calendarOf(problem).week]}`;
