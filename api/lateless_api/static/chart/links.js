// The arrows between tasks. A link is [earlier, later].

const MOST_LINKS = 40;
const STUB = 7;

export function linksOf(plan, task) {
  const some = (tasks) => tasks.slice(0, MOST_LINKS).filter(plan.hasPlace);
  return [
    ...some(plan.after[task]).map((one) => [one, task]),
    ...some(plan.before(task)).map((one) => [task, one]),
  ];
}

function ends(view, [earlier, later]) {
  const [from, to, type] = [view.box(earlier), view.box(later), view.plan.linkType(earlier, later)];
  const middle = ({ top, height }) => Math.round(top + height / 2) + 0.5;
  const [leaves, enters] = [type[0] === "F" ? 1 : -1, type[1] === "S" ? 1 : -1]; // 1 is rightwards
  return {
    from,
    to,
    leaves,
    enters,
    x0: leaves > 0 ? from.right : from.left,
    x1: enters > 0 ? to.left : to.right,
    y0: middle(from),
    y1: middle(to),
  };
}

/** Between the lanes of processors. */
export function drawCurve(pen, view, link, colour) {
  const { from, to, leaves, enters, x0, x1, y0, y1 } = ends(view, link);
  const [tail, head] = [
    x0 - leaves * Math.min(5, (from.right - from.left) / 2),
    x1 + enters * Math.min(4, (to.right - to.left) / 2),
  ];
  const bend = y0 === y1 ? 0 : 26;
  const path = `M${tail} ${y0}C${tail + leaves * bend} ${y0} ${head - enters * (6 + bend)} ${y1} ${head - enters * 5} ${y1}`;
  pen.shape(path, { stroke: colour, width: 1.3 });
  pen.shape(`M${head} ${y1}l${-7 * enters} -4v8z`, { fill: colour });
}

/** Between the rows of tasks: along, then down onto the later bar or round to its end. */
export function drawElbow(pen, view, link, colour) {
  const { to, leaves, enters, x0, x1, y0, y1 } = ends(view, link);
  const crisp = (x) => Math.round(x) + 0.5;
  if (leaves > 0 && enters > 0 && x1 >= x0 && y1 > y0) {
    const x = crisp(x1 + Math.min(STUB, (to.right - to.left) / 2));
    pen.shape(`M${x0 - 1} ${y0}H${x}V${to.top - 4}`, { stroke: colour });
    return pen.shape(`M${x} ${to.top}l-3.5 -5h7z`, { fill: colour });
  }
  const [out, back] = [crisp(x0 + leaves * STUB), crisp(x1 - enters * (STUB + 3))];
  const turn =
    leaves === enters
      ? `H${out}V${y1 - (Math.sign(y1 - y0) * view.laneHeight) / 2}H${back}`
      : `H${(leaves > 0 ? Math.max : Math.min)(out, back)}`;
  pen.shape(`M${x0} ${y0}${turn}V${y1}H${x1 - enters * 4}`, { stroke: colour });
  pen.shape(`M${x1} ${y1}l${-5 * enters} -3.5v7z`, { fill: colour });
}
