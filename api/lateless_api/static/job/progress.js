// A job while it waits and runs: its value and bound closing in, and the button that stops it.

import { parse, request, requestJson } from "../api.js";
import { Clock } from "../clock.js";
import { announce, byId, described, setShown, setText } from "../dom.js";
import { OBJECTIVE_NAMES } from "../words.js";
import { nameOf } from "./recent.js";

const POLL_SECONDS = 0.25;
const RETRY_MILLISECONDS = 1000;
const QUIET_MILLISECONDS = 700;
const NO_WORKER = "No worker is running. The job is kept, and starts as soon as there is one.";
const PLOT = { width: 600, height: 140, margin: 12 };

let quietUntil = 0;
let timer = null;

export function endProgress() {
  clearTimeout(timer);
  setShown("progress", false);
}

export function showSending(name) {
  quietUntil = performance.now() + QUIET_MILLISECONDS;
  clearTimeout(timer);
  timer = setTimeout(() => setShown("progress", true), QUIET_MILLISECONDS);
  showState(`Reading ${name}…`);
  byId("stop").hidden = true;
  showFigures([], null);
}

/** Shows the job's progress until it ends, and returns the ended job. */
export async function followJob(id, signal) {
  const history = [];
  let measure = null;
  Object.assign(byId("stop"), { disabled: false, onclick: () => stop(id) });
  for (;;) {
    try {
      const response = await request(`v1/jobs/${id}?wait=${POLL_SECONDS}`, { signal });
      const job = parse(await response.text());
      if (!["queued", "running"].includes(job.state)) return job;
      const isUnattended = job.state === "queued" && response.headers.get("Lateless-Workers") === "0";
      showState(
        `${job.state === "queued" ? "Waiting to solve" : "Solving"} ${nameOf(job)}…`,
        isUnattended && NO_WORKER,
      );
      byId("stop").hidden = false;
      if (job.progress) {
        measure ??= await requestJson(`page/jobs/${id}/measure`, { signal });
        history.push({ ...job.progress, at: secondsRunning(history, job.progress) });
      }
      showFigures(history, measure);
    } catch (error) {
      if (!error.isPassing) throw error;
      showState("Waiting for the service…", `${error.message} The job is kept, and this page keeps trying.`);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
}

let began = 0;

/** The job's own clock moves only with news, so the browser's carries it on. */
function secondsRunning(history, progress) {
  const now = performance.now() / 1000;
  if (!history.length) began = now - (progress.seconds ?? 0);
  return now - began;
}

async function stop(id) {
  byId("stop").disabled = true;
  try {
    await request(`v1/jobs/${id}/cancel?wait=0`, { method: "POST" });
  } catch {
    byId("stop").disabled = false; // The poll reports the outage.
  }
}

function showState(state, note) {
  if (byId("progress-state").textContent !== state) announce(state);
  byId("progress-state").textContent = state;
  setText("progress-note", note);
  // Most plans are solved in a moment, and a card that came and went would only shake the page.
  if (performance.now() >= quietUntil) setShown("progress", true);
}

function showFigures(history, measure) {
  const last = history.at(-1);
  const clock = new Clock(measure?.time);
  const say = (number) => clock.value(measure.objective, number);
  const figures = [
    [OBJECTIVE_NAMES[measure?.objective] ?? "Best value", last && say(last.value)],
    ["No plan is below", last && say(last.lower_bound)],
    ["Left to gain, at most", last && say(last.value - last.lower_bound)],
    ["Time", last && `${last.at.toFixed(1)} s`],
  ];
  byId("progress-figures").replaceChildren(...described(figures.map(([name, text]) => [name, text ?? "–"])));
  plot(history);
}

function plot(history) {
  const low = history.reduce((least, point) => Math.min(least, point.lower_bound), Infinity);
  const high = history.reduce((most, point) => Math.max(most, point.value), -Infinity);
  const x = (point) => ((point.at - history[0].at) / (history.at(-1).at - history[0].at || 1)) * PLOT.width;
  const y = (value) => PLOT.margin + ((high - value) / (high - low || 1)) * (PLOT.height - 2 * PLOT.margin);
  const steps = (name) =>
    history.flatMap((point, n) =>
      [point, history[n + 1] ?? point].map((edge) => `${x(edge)} ${y(point[name])}`),
    );
  const [value, bound] = [steps("value"), steps("lower_bound")];
  const lines = { "plot-value": value, "plot-bound": bound, "plot-gap": [...value, ...[...bound].reverse()] };
  for (const [id, points] of Object.entries(lines))
    byId(id).setAttribute("d", points.length ? `M${points.join("L")}` : "");
}
