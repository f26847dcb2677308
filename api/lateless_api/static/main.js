// Ties the page together: a source becomes a draft, a draft becomes a job, and the address says which is shown.

import { requestJson, stringify, uploading } from "./api.js";
import { button, byId, element, setShown } from "./dom.js";
import { Draft } from "./draft/draft.js";
import { setProcessors } from "./draft/plan-edits.js";
import { changed, today } from "./draft/problem.js";
import { exampleSource, Fault, FileSource, textSource } from "./draft/source.js";
import { noticeOf, SENT_AS, showError } from "./form/error.js";
import { watchForInput } from "./form/input.js";
import { downloadWorkbook } from "./job/downloads.js";
import { Plan } from "./job/plan.js";
import { endProgress, followJob, showSending } from "./job/progress.js";
import { jobName, nameOf, refreshRecent } from "./job/recent.js";
import { setUpKey } from "./key.js";
import { buildOptions } from "./reading/options.js";
import { setUpTabs } from "./tabs.js";
import { Workspace } from "./workspace.js";

const workspace = new Workspace(solve);
// Each job that this tab submitted, with the draft as it was then: its file, and the edits to undo.
const drafts = new Map();
// Each draft of this tab as it is now, by its place in the history, so that Back finds what was not yet solved.
const latest = new Map();
let activity = new AbortController();
let withoutBaseline = [];

const jobInAddress = () => location.hash.match(/^#job=([\w-]+)$/)?.[1];
const place = () => jobInAddress() ?? history.state;

/** Runs `work` in place of whatever the page was doing. */
async function begin(work) {
  activity.abort();
  const { signal } = (activity = new AbortController());
  setShown("error", false);
  byId("main").ariaBusy = "true";
  const error = await work(signal).catch((caught) => caught);
  if (signal.aborted) return;
  endProgress();
  if (error) await report(error);
  byId("main").ariaBusy = null;
}

async function report(error) {
  const notice = await noticeOf(error);
  workspace.markFault(notice);
  const goToTask = (id, field) => workspace.grid.goTo(id, field);
  await showError(notice, workspace.draft, { settle: workspace.settle, solve, goToTask });
}

function solve() {
  begin(async (signal) => {
    const { draft } = workspace;
    showSending(draft.name);
    await draft.read(signal);
    if (!draft.problem.tasks.length) throw new Fault({ text: "There are no tasks yet. Add one below." });
    const sent = draft.copy();
    const query = new URLSearchParams({
      name: jobName(draft.name, draft.pending),
      time_limit: byId("time-limit").value,
    });
    const takesBaseline = !withoutBaseline.includes(sent.problem.options?.algorithm);
    const problem = takesBaseline ? sent.complete : changed(sent.complete, { baseline: null });
    const { id } = await requestJson(
      `v1/jobs?${query}`,
      uploading(new File([stringify(problem)], SENT_AS), signal),
    );
    drafts.set(id, sent);
    latest.delete(place());
    history[location.hash ? "pushState" : "replaceState"](null, "", `#job=${id}`);
    latest.set(id, draft);
    await showJob(id, signal);
  });
}

/** Follows a job of the open draft, or opens the job's own problem where none is open. */
async function showJob(id, signal) {
  refreshRecent(id);
  const job = await followJob(id, signal);
  refreshRecent(id);
  if (!workspace.draft) {
    const problem = await requestJson(`v1/jobs/${id}/problem`, { signal });
    workspace.open(new Draft(nameOf(job), { problem }));
    drafts.set(id, workspace.draft.copy());
    latest.set(id, workspace.draft);
  }
  if (!job.result) throw new Error(job.error?.detail ?? "The job was stopped before it had a schedule.");
  const chart = await requestJson(`page/jobs/${id}/chart`, { signal });
  const [{ draft }, sent] = [workspace, drafts.get(id)];
  // A plan that was made afresh would list all that has not begun as new.
  chart.is_compared &&= !sent.edits.some((edit) => edit.isAfresh && !sent.planned.includes(edit));
  draft.markSolved(job.result.schedule, sent);
  endProgress();
  workspace.showSolved({ job, chart, plan: new Plan(job.result, chart), name: draft.name });
}

function open(draft) {
  history.pushState(Math.random(), "", location.pathname + location.search);
  latest.set(place(), draft);
  document.title = "lateless";
  setShown("welcome", false);
  workspace.open(draft);
}

/** A file of the same name is a later state of the same plan, so the settings and the edits stay. */
function take(source, { isNew = false } = {}) {
  if (workspace.draft?.source?.name === source.name && !isNew) workspace.draft.source = source;
  else open(new Draft(source.name, { source }));
  solve();
}

function takeExample({ file, processors }) {
  open(new Draft(file, { source: exampleSource(file) }));
  if (processors) workspace.draft.edit(setProcessors(processors));
  solve();
}

function startEmpty() {
  const problem = { tasks: [], start: today(), calendar: "mon-fri 09:00-17:00", unit: "hours" };
  begin(async () => {
    open(new Draft("New plan", { problem }));
    workspace.grid.goTo();
  });
}

function route() {
  const id = jobInAddress();
  document.title = "lateless";
  workspace.open(latest.get(place()) ?? drafts.get(id)?.copy() ?? null);
  if (workspace.draft) latest.set(place(), workspace.draft);
  setShown("welcome", !id && !workspace.draft);
  begin(
    async (signal) => void (id ? await showJob(id, signal) : await refreshRecent(null, { askKey: true })),
  );
}

function setUp({ examples, reader_options, countries, without_baseline }) {
  withoutBaseline = without_baseline;
  buildOptions(reader_options, workspace.settle);
  workspace.settings.offerCountries(countries);
  const choice = (example) => {
    const made = button(element("strong", {}, example.title), () => takeExample(example));
    made.append(element("span", { className: "hint" }, example.about));
    return element("li", {}, made);
  };
  byId("examples").replaceChildren(...examples.map(choice));
}

watchForInput({
  onFile: (file, handle) => take(new FileSource(file, handle)),
  onText(text) {
    byId("text").value = text;
    take(textSource(text), { isNew: true });
  },
});
byId("solve-text").onclick = () => take(textSource(byId("text").value));
byId("start-empty").onclick = startEmpty;
byId("print").onclick = () => print();
byId("workbook").onclick = ({ target }) =>
  downloadWorkbook(target, { name: workspace.draft.name, problem: workspace.draft.complete }).catch(report);
byId("problem").onsubmit = (event) => {
  event.preventDefault();
  if (workspace.draft.source?.isPasted) workspace.draft.source = textSource(byId("text").value);
  solve();
};
byId("home").onclick = (event) => {
  event.preventDefault();
  history.pushState(null, "", location.pathname + location.search);
  route();
};
addEventListener("popstate", route);
addEventListener("beforeunload", (event) => workspace.draft?.pending.length && event.preventDefault());
setUpKey();
setUpTabs();
route();
requestJson("page/setup").then(setUp, report);
