// An error: the message, the row at fault, and the settings that would settle it.

import { button, byId, element, showPanel } from "../dom.js";
import { shortened } from "../words.js";
import { offeredAnswers } from "./reader-options.js";

const INPUT_FAULTS = [400, 413, 415, 422];
const LARGEST_QUOTED_FILE = 20e6;

export async function showError(error, form) {
  const isInputFault = INPUT_FAULTS.includes(error.status);
  const row = error.details?.row;
  const answers = isInputFault && remedies(error.details, form);
  const title = isInputFault
    ? `${row ? `Row ${row}` : "The problem"} needs ${answers ? "a decision" : "a change"}`
    : "There is no schedule to show";
  const parts = [element("h2", {}, title), element("p", {}, error.message)];
  if (row) parts.push(await quoteRow(form.source, row));
  parts.push(answers);
  byId("error").replaceChildren(...parts.filter(Boolean));
  showPanel("error");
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
  area.focus();
  area.setSelectionRange(start, start + lines[row - 1].length);
}

function remedies(details, form) {
  byId("problem")
    .querySelector(`[name="${CSS.escape(details.field ?? "")}"]`)
    ?.setAttribute("aria-invalid", "true");
  const buttons = form.reader.namedBy(details).flatMap((option) => {
    option.control.setAttribute("aria-invalid", "true");
    const pick = (answer) => () => {
      form.reader.set(option, answer);
      form.submit();
    };
    const title = (answer) =>
      option.kind === "switch" ? `Use ${option.label.toLowerCase()}` : `${option.label}: ${answer}`;
    const answers = offeredAnswers(option, details.detail).map((one) => button(title(one), pick(one)));
    const byHand = button(`Set “${option.label}”`, () => {
      byId("reading").open = true;
      option.control.focus();
    });
    const isComplete = answers.length > 0 && (option.choices.length > 0 || option.kind === "switch");
    return isComplete ? answers : [...answers, byHand];
  });
  return buttons.length > 0 && element("div", { className: "actions" }, ...buttons);
}
