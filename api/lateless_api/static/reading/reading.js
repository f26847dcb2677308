// "How the file was read": its sheets, what each column became, and the rows that are no tasks.

import { button, byId, element } from "../dom.js";
import { readColumn, readRows, readWith } from "../draft/plan-edits.js";
import { fixButtons, isWeighty } from "../form/fixes.js";
import { counted, shortened, someOf } from "../words.js";
import { showOptions } from "./options.js";

const MOST_COLUMNS = 100;
const MOST_ROWS = 50;
const ROW_KINDS = {
  title: "A title, skipped",
  heading: "A heading, skipped",
  summary: "A summary of other tasks",
  total: "A total, skipped",
  note: "A note, skipped",
  "other table": "Part of another table",
  inactive: "Inactive, so not planned",
  skipped: "Skipped",
};
const MAY_BE_TASKS = ["heading", "summary", "total", "note"];

let shown = null;

/** One sentence, for beside the verdict. */
export function readingInBrief({ columns, rows, warnings }) {
  const notes = warnings.filter((notice) => !isWeighty(notice)).length;
  const unused = columns.filter(({ field, samples }) => field === "meta" && samples.length);
  const parts = [
    columns.length && `${counted(columns.filter(({ field }) => field !== "meta").length, "column")} read`,
    unused.length && `not used: ${someOf(unused.map(({ header, number }) => header || `column ${number}`))}`,
    rows.length && `${counted(rows.length, "row")} not taken as work`,
    notes && counted(notes, "note"),
  ];
  return parts.some(Boolean) ? `${parts.filter(Boolean).join("; ")}.` : "";
}

export function showReading(draft, settle) {
  const found = draft.inspection;
  showOptions(new Map(draft.readingOptions));
  if (!found || found === shown) return;
  shown = found;
  const focused = byId("reading").contains(document.activeElement) && document.activeElement.id;
  const header = found.header_row ? ` The header is in row ${found.header_row}.` : "";
  byId("reading-summary").textContent = found.format
    ? `${draft.name} was read as ${found.format.toUpperCase()}.${header}`
    : "";
  showSheets(found.sheets, settle);
  fillTable(
    "columns",
    found.columns.slice(0, MOST_COLUMNS).map((column) => columnRow(column, found.fields, settle)),
  );
  const keep = (row) => () => settle(readRows("keep_rows", row));
  const rows = found.rows
    .slice(0, MOST_ROWS)
    .map(({ row, kind, text }) =>
      cells([
        `${row}`,
        shortened(text, 80),
        ROW_KINDS[kind] ?? kind,
        MAY_BE_TASKS.includes(kind) && button("It is a task", keep(row), "link"),
      ]),
    );
  if (found.rows.length > MOST_ROWS)
    rows.push(cells(["", `and ${found.rows.length - MOST_ROWS} more`, "", ""]));
  fillTable("other-rows", rows);
  byId("assumptions").replaceChildren(
    ...[...found.warnings.filter((notice) => !isWeighty(notice)), ...found.assumptions].map((notice) =>
      element("li", {}, `${notice.text} `, ...fixButtons(notice, draft, settle)),
    ),
  );
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

const cells = (parts, className = "") =>
  element("tr", { className }, ...parts.map((part) => element("td", {}, part)));

function fillTable(id, rows) {
  byId(id).tBodies[0].replaceChildren(...rows);
  byId(id).parentElement.hidden = !rows.length;
}

function showSheets(sheets, settle) {
  const say = ({ name, role }) => (role && role !== "tasks" ? `${name} (read as ${role})` : name);
  byId("option-sheet").replaceChildren(
    ...sheets.map((sheet) => new Option(say(sheet), sheet.name, false, sheet.role === "tasks")),
  );
  byId("option-sheet").onchange = ({ target }) => settle(readWith("sheet", target.value));
  byId("option-sheet").parentElement.hidden = sheets.length < 2;
}

function columnRow(column, labels, settle) {
  const { number, header, samples, field, unit, by, choices } = column;
  const name = header || `Column ${number}`;
  const options = [...new Set([...choices, field])].map(
    (one) => new Option(labels[one] ?? one, one, false, one === field),
  );
  const onchange = ({ target }) => settle(readColumn(`${target.value}=#${number}`, column));
  const menu = element(
    "select",
    { id: `column-${number}`, ariaLabel: `Read “${name}” as`, onchange },
    ...options,
  );
  const why = field !== "meta" && { cells: "guessed from its cells", option: "your choice" }[by];
  const remark = element(
    "span",
    { className: "hint" },
    [unit && `in ${unit}`, why].filter(Boolean).join(", "),
  );
  const examples = element(
    "span",
    { className: "hint" },
    samples.map((sample) => shortened(sample, 24)).join(" · "),
  );
  return cells(
    [shortened(name, 40), element("span", {}, menu, " ", remark), examples],
    field === "meta" ? "unused" : "",
  );
}
