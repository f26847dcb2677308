// A canvas made ready for drawing: sharp on any screen, in the page's colours and font.

const COLOURS = [
  "card",
  "ink",
  "muted",
  "line",
  "stripe",
  "accent",
  "task",
  "task-edge",
  "load",
  "late",
  "late-edge",
  "late-hatch",
  "warn",
  "off",
  "done",
  "done-edge",
  "setup",
  "change",
  "good",
];
const camelCase = (name) => name.replace(/-(\w)/, (_, letter) => letter.toUpperCase());

export class Pen {
  constructor(canvas, width, height) {
    const style = getComputedStyle(canvas);
    this.colours = Object.fromEntries(
      COLOURS.map((name) => [camelCase(name), style.getPropertyValue(`--${name}`)]),
    );
    this.family = style.fontFamily;
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    this.context = canvas.getContext("2d");
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.textBaseline = "middle";
    this.setFont(12);
  }

  setFont(size, weight = 400) {
    this.context.font = `${weight} ${size}px ${this.family}`;
  }

  /** Stripes, so that lateness shows without colour. */
  hatch() {
    const tile = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
    const context = tile.getContext("2d");
    Object.assign(context, {
      fillStyle: this.colours.late,
      strokeStyle: this.colours.lateHatch,
      lineWidth: 1.8,
    });
    context.fillRect(0, 0, 8, 8);
    context.stroke(new Path2D("M-2 2l4-4M-2 10l12-12M6 10l4-4"));
    return this.context.createPattern(tile, "repeat");
  }

  fill(style, left, top, width, height) {
    this.context.fillStyle = style;
    this.context.fillRect(left, top, width, height);
  }

  /** `path` is a Path2D, or path data as in SVG. */
  shape(path, { fill, stroke, width = 1, dash = [] }) {
    const shape = new Path2D(path);
    Object.assign(this.context, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
    this.context.setLineDash(dash);
    if (fill) this.context.fill(shape);
    if (stroke) this.context.stroke(shape);
  }

  write(text, x, y, colour, align = "center") {
    Object.assign(this.context, { fillStyle: colour, textAlign: align });
    this.context.fillText(text, x, y);
  }

  widthOf(text) {
    return this.context.measureText(text).width;
  }

  /** As much of `text` as fits; nothing where that is too little to read. */
  fit(text, room) {
    const start = text.slice(0, Math.ceil(room / 2));
    if (start === text && this.widthOf(text) <= room) return text;
    const characters = [...start];
    let count = Math.min(characters.length, Math.ceil((characters.length * room) / this.widthOf(start)));
    while (count >= 3 && this.widthOf(`${characters.slice(0, count).join("")}…`) > room) count -= 1;
    return count >= 3 ? `${characters.slice(0, count).join("")}…` : "";
  }

  /** One line, or two where `mayBreak` and that shows more. */
  wrap(text, room, mayBreak) {
    const whole = this.fit(text, room);
    const words = text.slice(0, 200).split(" ");
    for (let count = words.length - 1; mayBreak && whole !== text && count > 0; count--) {
      const [first, second] = [words.slice(0, count).join(" "), words.slice(count).join(" ")];
      if (this.widthOf(first) <= room && this.fit(second, room)) return [first, this.fit(second, room)];
    }
    return [whole];
  }

  clipped(left, top, width, height, draw) {
    this.context.save();
    this.context.clip(new Path2D(`M${left} ${top}h${width}v${height}h${-width}z`));
    draw();
    this.context.restore();
  }
}
