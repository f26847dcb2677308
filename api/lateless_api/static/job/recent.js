// The list of recent jobs, each a link that says what tells it from the others.

import { requestJson } from "../api.js";
import { byId, element } from "../dom.js";
import { someOf } from "../words.js";

const MOST = 8;
const MOST_LISTED = 60; // a batch may have put many jobs before them
const BETWEEN = " — ";
const LONGEST_NAME = 200;
const REFRESH_MILLISECONDS = 3000;

const summaries = new Map(); // by id, since an ended job does not change

/** A job's name holds the plan's, and then the edits that led to this job. */
export const jobName = (name, edits) =>
  [...[name, someOf([...new Set(edits)].reverse(), 2)].filter(Boolean).join(BETWEEN)]
    .slice(0, LONGEST_NAME)
    .join("");

export const nameOf = (job) => job.name?.split(BETWEEN)[0] || `Job ${job.id.slice(0, 8)}`;

let timer = null;
let newestCall = 0;

export async function refreshRecent(shownId, { askKey = false } = {}) {
  const call = ++newestCall;
  clearTimeout(timer);
  // The list is a convenience: what is wrong with the service is said where it matters.
  const page = await requestJson(`v1/jobs?limit=${MOST_LISTED}`, { askKey }).catch(() => null);
  if (!page || call !== newestCall) return;
  const jobs = page.jobs.filter((job) => !job.batch).slice(0, MOST);
  const list = byId("recent").querySelector("ul");
  const focused = list.querySelector("a:focus")?.hash;
  list.replaceChildren(...jobs.map((job) => item(job, job.id === shownId)));
  if (focused) list.querySelector(`a[href="${focused}"]`)?.focus({ preventScroll: true });
  byId("recent").hidden = !jobs.length;
  if (jobs.some((job) => !job.finished_at))
    timer = setTimeout(() => refreshRecent(shownId), REFRESH_MILLISECONDS);
}

function item(job, isShown) {
  const hint = (text) => element("span", { className: "hint" }, text);
  const edits = job.name?.slice(nameOf(job).length + BETWEEN.length);
  const link = element(
    "a",
    { href: `#job=${job.id}`, ariaCurrent: isShown ? "page" : null },
    element(
      "span",
      { className: "title" },
      element("span", {}, nameOf(job)),
      hint(sayTime(new Date(job.submitted_at))),
    ),
    edits ? element("span", { className: "edits", title: edits }, edits) : null,
    job.state !== "succeeded" && hint(job.state === "cancelled" ? "stopped" : job.state),
  );
  if (["succeeded", "cancelled"].includes(job.state)) {
    if (!summaries.has(job.id))
      summaries.set(
        job.id,
        requestJson(`page/jobs/${job.id}/summary`, { askKey: false }).catch(() => []),
      );
    summaries.get(job.id).then((lines) => link.append(...lines.map(hint)));
  }
  return element("li", {}, link);
}

function sayTime(date) {
  const isToday = date.toDateString() === new Date().toDateString();
  return date.toLocaleString("en-GB", isToday ? { timeStyle: "short" } : { day: "numeric", month: "short" });
}
