// An error: the message, the row at fault, and buttons that would settle it.

import { requestJson } from "../api.js";
import { button, byId, element, goTo, setShown } from "../dom.js";
import { capitalised, shortened } from "../words.js";
import { fixButtons } from "./fixes.js";

/** The gateway begins an error with the name of the file, or with its place in a batch. */
export const SENT_AS = "draft.json";
const OPENING = /^(draft\.json|problems\[\d+\]): /;
const INPUT_FAULTS = [400, 413, 415, 422];
const LARGEST_QUOTED_FILE = 20e6;

/** An error as a notice: in words that name no flag, and with its advice as fixes. */
export async function noticeOf(error) {
  if (error.notice) return error.notice;
  const text = capitalised(error.message.replace(OPENING, ""));
  const plain = { text, fixes: [], isOfService: !INPUT_FAULTS.includes(error.status) };
  if (plain.isOfService) return plain;
  const { task, field } = error.details;
  return {
    task,
    field,
    ...(await requestJson("page/drafts/notice", { method: "POST", body: text }).catch(() => plain)),
  };
}

/** `actions` are `settle(edit)`, `solve()` and `goToTask(id, field)`. */
export async function showError(notice, draft, actions) {
  const { row, task, field, isOfFile, isOfService, isStale } = notice;
  const answers = draft ? fixButtons(notice, draft, actions.settle) : [];
  const subject = row ? `Row ${row}` : isOfFile ? "The file" : "The plan";
  let title = `${subject} needs ${answers.length ? "a decision" : "a change"}`;
  if (isOfService) title = "There is no schedule to show";
  if (isStale) {
    title = "The file has changed";
    const keep = () => {
      draft.source.keepTheCopy();
      actions.solve();
    };
    answers.push(
      button("Choose it again", () => byId("file").click(), "primary"),
      button("Use the earlier copy", keep),
    );
  } else if (!isOfFile && task !== undefined && task !== null) {
    answers.push(button("Go to the task", () => actions.goToTask(task, field)));
  } else if (!answers.length && byId(field)?.form) {
    answers.push(button("Go to the setting", () => goTo(byId(field))));
  }
  const parts = [element("h2", {}, title), element("p", {}, notice.text)];
  if (row && isOfFile) parts.push(await quoteRow(draft.source, row).catch(() => null));
  parts.push(answers.length > 0 && element("div", { className: "actions" }, ...answers));
  byId("error").replaceChildren(...parts.filter(Boolean));
  setShown("error", true);
  byId("error").scrollIntoView({ block: "nearest" });
}

/** The row among its neighbours, for a text file whose rows are its lines. */
async function quoteRow(source, row) {
  const file = await source.load();
  if (file.size > LARGEST_QUOTED_FILE) return null;
  const lines = (await file.text()).split(/\r\n|\r|\n/, row + 1);
  const isBinary = lines[0].startsWith("PK") || lines.some((line) => line.includes("\0"));
  const hasCellOverLines = lines.slice(0, row - 1).some((line) => line.split('"').length % 2 === 0);
  if (isBinary || hasCellOverLines || lines.length < row) return null;
  if (source.isPasted) selectLine(byId("text"), lines, row);
  const quoted = (number) =>
    element(
      "tr",
      { className: number === row ? "at-fault" : "" },
      element("th", { scope: "row" }, `${number}`),
      element("td", {}, shortened(lines[number - 1], 300)),
    );
  const numbers = [row - 1, row, row + 1].filter((number) => lines[number - 1]);
  return element("div", { className: "scroller", tabIndex: 0 }, element("table", {}, ...numbers.map(quoted)));
}

function selectLine(area, lines, row) {
  const start = lines.slice(0, row - 1).reduce((sum, line) => sum + line.length + 1, 0);
  byId("paste").open = true;
  area.focus();
  area.setSelectionRange(start, start + lines[row - 1].length);
}
