// Numbers and names as the page writes them.

export const OBJECTIVE_NAMES = {
  max_lateness: "Max lateness",
  makespan: "Makespan",
  total_tardiness: "Total tardiness",
};

const numbers = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });

export const decimal = (number) => numbers.format(number + 0); // Adding 0 turns -0 into 0.

export const counted = (count, noun) => `${decimal(count)} ${noun}${count === 1 ? "" : "s"}`;

export const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
