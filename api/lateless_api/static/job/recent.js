// The list of recent jobs, each a link.

import { requestJson } from "../api.js";
import { byId, element } from "../dom.js";

const MOST = 10;
const REFRESH_MILLISECONDS = 3000;
const STATES = { succeeded: "solved", cancelled: "stopped" };
const times = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
});

let timer = null;
let newestCall = 0;

export async function refreshRecent(shownId, { askKey = false } = {}) {
  const call = ++newestCall;
  clearTimeout(timer);
  // The list is a convenience: what is wrong with the service is said where it matters.
  const page = await requestJson(`v1/jobs?limit=${MOST}`, { askKey }).catch(() => null);
  if (!page || call !== newestCall) return;
  const list = byId("recent").querySelector("ul");
  const focused = list.querySelector("a:focus")?.hash;
  list.replaceChildren(...page.jobs.map((job) => item(job, job.id === shownId)));
  if (focused) list.querySelector(`a[href="${focused}"]`)?.focus({ preventScroll: true });
  byId("recent").hidden = !page.jobs.length;
  if (page.jobs.some((job) => !job.finished_at))
    timer = setTimeout(() => refreshRecent(shownId), REFRESH_MILLISECONDS);
}

function item(job, isShown) {
  const link = element(
    "a",
    { href: `#job=${job.id}`, ariaCurrent: isShown ? "page" : null },
    element("span", {}, job.name ?? `Job ${job.id.slice(0, 8)}`),
    element(
      "span",
      { className: "hint" },
      `${STATES[job.state] ?? job.state} · ${times.format(new Date(job.submitted_at))}`,
    ),
  );
  return element("li", {}, link);
}
