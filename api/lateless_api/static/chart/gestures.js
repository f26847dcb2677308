// Mouse, touch and keyboard on the chart.

const DRAG_THRESHOLD = 4;
const KEYS = {
  ArrowLeft: (chart) => chart.step(0, -1),
  ArrowRight: (chart) => chart.step(0, 1),
  ArrowUp: (chart) => chart.step(-1, 0),
  ArrowDown: (chart) => chart.step(1, 0),
  "+": (chart) => chart.zoom(2),
  "=": (chart) => chart.zoom(2),
  "-": (chart) => chart.zoom(1 / 2),
  0: (chart) => chart.showAll(),
  Escape: (chart) => chart.select(null),
};

export function watchGestures(canvas, chart) {
  const pressed = new Map(); // the last x of each pointer that is down
  let travelled = 0;

  canvas.onpointerdown = (event) => {
    if (event.button) return;
    if (!pressed.size) travelled = 0;
    pressed.set(event.pointerId, event.offsetX);
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = ({ pointerId, offsetX, offsetY }) => {
    if (!pressed.has(pointerId)) return chart.point(chart.taskAt(offsetX, offsetY));
    const last = pressed.get(pointerId);
    const other = [...pressed].find(([id]) => id !== pointerId)?.[1];
    pressed.set(pointerId, offsetX);
    travelled += Math.abs(offsetX - last);
    if (other === undefined) chart.pan(offsetX - last);
    else chart.zoom(Math.max(Math.abs(offsetX - other), 20) / Math.max(Math.abs(last - other), 20), other);
  };
  canvas.onpointerup = ({ pointerId, offsetX, offsetY }) => {
    if (pressed.delete(pointerId) && travelled < DRAG_THRESHOLD) chart.select(chart.taskAt(offsetX, offsetY));
  };
  canvas.onpointercancel = ({ pointerId }) => pressed.delete(pointerId);
  canvas.onpointerleave = () => chart.point(null);
  canvas.onblur = () => chart.select(null);
  canvas.ondblclick = ({ offsetX, shiftKey }) => chart.zoom(shiftKey ? 1 / 3 : 3, offsetX);
  canvas.addEventListener("wheel", (event) => turnWheel(event, chart), { passive: false });
  canvas.onkeydown = (event) => {
    if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    KEYS[event.key](chart);
  };
}

/** A plain turn of the wheel is left to scroll the page. A trackpad's pinch arrives with Ctrl. */
function turnWheel(event, chart) {
  if (event.ctrlKey || event.metaKey)
    chart.zoom(2 ** Math.max(-0.7, Math.min(-event.deltaY / 60, 0.7)), event.offsetX);
  else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) chart.pan(-event.deltaX);
  else if (event.shiftKey) chart.pan(-event.deltaY);
  else return;
  event.preventDefault();
}
