// Ties the page together: the form submits a job, and the address says which job is shown.

import { request, requestJson, submitJob } from "./api.js";
import { byId, showPanel } from "./dom.js";
import { showError } from "./form/error.js";
import { ProblemForm } from "./form/problem-form.js";
import { followJob, showSending } from "./job/progress.js";
import { refreshRecent } from "./job/recent.js";
import { showResult } from "./job/result.js";
import { setUpKey } from "./key.js";

const ASSUMED_PROCESSORS = 3;

// What this tab knows of the jobs it submitted: a guessed count, or the job that one is compared with.
const origins = new Map();
let justSubmitted = null;
let activity = new AbortController();

const form = new ProblemForm(() => begin((signal) => submit({}, signal)));

/** Runs `work` in place of whatever the page was doing. */
async function begin(work) {
  activity.abort();
  const { signal } = (activity = new AbortController());
  try {
    await work(signal);
  } catch (error) {
    if (!signal.aborted) await showError(error, form);
  }
}

async function submit(origin, signal) {
  // From here on the page no longer shows the job in the address, even if this submission fails.
  const leavesJob = Boolean(location.hash);
  if (leavesJob) history.pushState(null, "", location.pathname + location.search);
  showSending(form.source.name);
  byId("main").scrollIntoView({ block: "nearest" });
  const file = await form.source.load();
  let job;
  try {
    job = await submitJob(file, form.parameters(), signal);
  } catch (error) {
    // A spreadsheet has no processor count. A first guess, plainly labelled, beats an error.
    if (error.details?.field !== "processors" || !error.message.includes("not given")) throw error;
    form.assumeProcessors(ASSUMED_PROCESSORS);
    job = await submitJob(file, form.parameters(), signal);
  }
  origins.set(job.id, { ...origin, isAssumed: form.isAssumed });
  justSubmitted = job.id;
  if (leavesJob) location.replace(`#job=${job.id}`);
  else location.assign(`#job=${job.id}`);
}

async function openJob(id, signal) {
  const isInForm = id === justSubmitted;
  justSubmitted = null;
  refreshRecent(id);
  const job = await followJob(id, signal);
  refreshRecent(id);
  if (!job.result) {
    throw new Error(job.error?.detail ?? "The job was stopped before it had a schedule.");
  }
  const chart = await requestJson(`page/jobs/${id}/chart`, { signal });
  // The form follows the job that is shown, so that Solve tries the same problem with other settings.
  if (!isInForm)
    form.adopt(storedSource(job, `v1/jobs/${id}/problem`), chart.has_names ? "" : chart.processors);
  showResult(job, chart, {
    ...origins.get(id),
    changeProcessors: () => form.focusProcessors(),
    tryOneMore: () => tryOneMore(job, chart),
  });
}

function tryOneMore(job, chart) {
  form.adopt(
    storedSource(job, `page/jobs/${job.id}/one-more-processor`),
    chart.has_names ? "" : chart.processors + 1,
  );
  const { objective, value } = job.result;
  begin((signal) => submit({ before: { processors: chart.processors, objective, value } }, signal));
}

/** A problem that the service keeps. The file is a problem document, whatever it was read from. */
function storedSource(job, path) {
  const load = async () => new File([await (await request(path)).blob()], "problem.json");
  return { name: job.name ?? `Job ${job.id.slice(0, 8)}`, load };
}

function route() {
  const id = location.hash.match(/^#job=([\w-]+)$/)?.[1];
  document.title = "lateless";
  return begin(async (signal) => {
    if (id) return openJob(id, signal);
    showPanel("welcome");
    await refreshRecent(null, { askKey: true });
  });
}

setUpKey();
addEventListener("hashchange", route);
route();
requestJson("page/setup").then(
  (setup) => form.setUp(setup),
  (error) => showError(error, form),
);
