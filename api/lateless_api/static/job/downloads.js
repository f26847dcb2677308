// Downloads. They are fetched and not linked, since a link cannot carry the API key.

import { posting, request } from "../api.js";
import { button, byId, element } from "../dom.js";

const KINDS = {
  xlsx: { label: "Excel", path: "v1/jobs/ID/schedule.xlsx", ending: "schedule.xlsx" },
  ics: { label: "Calendar", path: "v1/jobs/ID/schedule.ics", ending: "schedule.ics", needsDates: true },
  csv: { label: "CSV", path: "v1/jobs/ID/schedule.csv", ending: "schedule.csv" },
  xml: { label: "MS Project", path: "v1/jobs/ID/schedule.xml", ending: "schedule.xml", needsDates: true },
  json: { label: "JSON", path: "page/jobs/ID/result.json", ending: "result.json" },
  svg: { label: "SVG", path: "v1/jobs/ID/gantt.svg", ending: "gantt.svg" },
};
const KEEP_MILLISECONDS = 60_000;

const stemOf = (name) => name.replace(/\.\w+$/, "");

/** For the whole schedule, or for the share of one `processor`. */
export function downloadButtons({ job, plan, name }, processor) {
  const isOwn = processor !== undefined;
  const kinds = (isOwn ? [KINDS.ics, KINDS.xlsx] : Object.values(KINDS)).filter(
    (kind) => plan.clock.hasDates || !kind.needsDates,
  );
  return kinds.map(({ label, path, ending }) => {
    const address = path.replace("ID", job.id) + (isOwn ? `?${new URLSearchParams({ processor })}` : "");
    const file = [stemOf(name), ...(isOwn ? [processor] : []), ending].join("-");
    const save = ({ target }) =>
      download(target, file, () => request(address)).catch((error) => warn(target, file, error));
    return Object.assign(button(label, save), { ariaLabel: isOwn ? `${label} of ${processor}` : null });
  });
}

export const downloadWorkbook = (pressed, { name, problem }) =>
  download(pressed, `${stemOf(name).replace(/-plan$/, "")}-plan.xlsx`, () =>
    request("page/drafts/workbook", posting(problem)),
  );

async function download(pressed, name, fetchIt) {
  if (pressed.ariaBusy) return;
  pressed.ariaBusy = "true";
  try {
    const href = URL.createObjectURL(await (await fetchIt()).blob());
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
  } finally {
    pressed.ariaBusy = null;
  }
}

function warn(pressed, file, error) {
  const note = element("p", { className: "note warning", role: "alert" }, `${file}: ${error.message}`);
  (pressed.closest("article") ?? byId("notes")).append(note);
}
