// Lists in a cell, as text and back: links, names, and a value for each name.

import { asTime, isSame, taskOf, timeAsText } from "../draft/problem.js";
import { Fault } from "../draft/source.js";

const LINK = /^(.*?)\s+(FS|SS|FF|SF)?\s*(?:([+-])\s*(\d(?:[^+,;]|,\d)*?))?(\s+elapsed)?$/i;
const MOST_COMMAS_IN_A_NAME = 8;

/** Finds an id by its text, in any case. */
export function finder(ids) {
  const known = new Map([...ids.map((id) => [`${id}`.toLowerCase(), id]), ...ids.map((id) => [`${id}`, id])]);
  return (text) => known.get(text) ?? known.get(text.toLowerCase());
}

/** Splits at commas, but not within a name that `read` knows. `otherwise` gets the parts that it does not. */
export function readList(text, read, otherwise) {
  const parts = text.split(/(?<=[,;])/);
  const bare = (some) => some.join("").replace(/[,;]$/, "").trim();
  const found = [];
  while (parts.length) {
    let count = Math.min(parts.length, MOST_COMMAS_IN_A_NAME);
    while (count > 1 && read(bare(parts.slice(0, count))) === undefined) count -= 1;
    const name = bare(parts.splice(0, count));
    if (name) found.push(read(name) ?? otherwise(name));
  }
  return found;
}

/** As in "cut, glue SS+2h". */
export function linksAsText(links = [], problem) {
  const say = ({ task, type = "FS", lag, elapsed }) => {
    const wait = lag ? timeAsText(lag, problem).replace(/^(?!-)/, "+") : "";
    return [task, (type === "FS" ? "" : type) + wait, elapsed && "elapsed"]
      .filter((part) => part || part === 0)
      .join(" ");
  };
  return links.map((link) => (link.task === undefined ? link : say(link))).join(", ");
}

export function readLinks(text, task, problem) {
  const find = finder(problem.tasks.map(({ id }) => id));
  const read = (part) => {
    const [, name = "", type = "FS", sign, lag, elapsed] = part.match(LINK) ?? [];
    const id = find(part) ?? find(name);
    if (id === undefined) return undefined;
    // The text does not show a transfer time, so it stays as it was.
    const { transfer } = task.after?.find((link) => isSame(taskOf(link), id)) ?? {};
    if (find(part) !== undefined) return transfer ? { task: id, transfer } : id;
    const wait = lag && asTime(sign.replace("+", "") + lag);
    return { task: id, type: type.toUpperCase(), lag: wait, elapsed: Boolean(elapsed), transfer };
  };
  return readList(text, read, (name) => {
    throw new Fault({ text: `There is no task “${name}”.` });
  });
}

/** As in "saw: 3h, router: 2h". */
export const pairsAsText = (values = {}, say = String) =>
  Object.entries(values)
    .map(([name, value]) => `${name}: ${say(value)}`)
    .join(", ");

/** A name alone stands for 1. */
export function readPairs(text) {
  const pairs = text
    .split(/[,;](?!\d)/)
    .filter((part) => part.trim())
    .map((part) => part.trim().match(/^(.*?)(?:: +(.*))?$/s));
  return Object.fromEntries(pairs.map(([, name, value = "1"]) => [name, asTime(value)]));
}
