// Downloads. They are fetched and not linked, since a link cannot carry the API key.

import { request } from "../api.js";
import { button, byId, element } from "../dom.js";

const KINDS = [
  { label: "Excel", path: (id) => `v1/jobs/${id}/schedule.xlsx`, ending: "schedule.xlsx" },
  { label: "CSV", path: (id) => `v1/jobs/${id}/schedule.csv`, ending: "schedule.csv" },
  { label: "JSON", path: (id) => `page/jobs/${id}/result.json`, ending: "result.json" },
  { label: "SVG", path: (id) => `v1/jobs/${id}/gantt.svg`, ending: "gantt.svg" },
];
const KEEP_MILLISECONDS = 60_000;

export function offerDownloads(job) {
  const stem = job.name?.replace(/\.\w+$/, "") || job.id.slice(0, 8);
  const buttons = KINDS.map(({ label, path, ending }) =>
    button(label, ({ target }) => download(target, path(job.id), `${stem}-${ending}`)),
  );
  byId("downloads").replaceChildren(byId("downloads").firstElementChild, ...buttons);
}

async function download(pressed, path, name) {
  if (pressed.ariaBusy) return;
  pressed.ariaBusy = "true";
  try {
    const href = URL.createObjectURL(await (await request(path)).blob());
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
  } catch (error) {
    byId("notes").append(
      element("p", { className: "note warning", role: "alert" }, `${name}: ${error.message}`),
    );
  } finally {
    pressed.ariaBusy = null;
  }
}
