// Numbers and names as the page writes them.

export const OBJECTIVE_NAMES = {
  max_lateness: "Worst delay",
  makespan: "Total length",
  total_tardiness: "Sum of delays",
  late_tasks: "Late tasks",
  total_flow_time: "Sum of flow times",
};

const numbers = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });

export const decimal = (number) => numbers.format(number + 0); // Adding 0 turns -0 into 0.

export const counted = (count, noun) => `${decimal(count)} ${noun}${count === 1 ? "" : "s"}`;

export const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** As in "cut, glue and 3 more". */
export function someOf(names, most = 3) {
  const listed = names.slice(0, most).map((name) => shortened(`${name}`, 40));
  return listed.join(", ") + (names.length > most ? ` and ${decimal(names.length - most)} more` : "");
}

export const processorName = (id) => (typeof id === "string" ? id : `Processor ${id}`);

/** "mon-fri 08:00-17:00" as "Mon–Fri 08:00–17:00". */
export const weekInWords = (week) =>
  week === "24/7" ? "around the clock" : week.replace(/[a-z]{3,}/g, capitalised).replaceAll("-", "–");
