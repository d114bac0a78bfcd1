// Where the drawing lies on the screen, and what is written around it: labels, gravity and a scale bar.

const MOST_ZOOM = 40;
const MARGIN = { x: 48, y: 28 };
const FOOT = 44; // the height of the strip with gravity and the scale bar

class Stage {
  zoom = 1;
  shift = [0, 0];

  /** `lines` are those of the charts, whose colours the thermocouples take. */
  constructor(canvas, drawing, lines) {
    Object.assign(this, { canvas, drawing, lines, device: drawing.device, turns: drawing.device.quarter_turns });
  }

  /** From metres to CSS pixels. */
  get matrix() {
    const [left, right, low, high] = this.device.bounds, { clientWidth: width, clientHeight: height } = this.canvas;
    const [wide, tall] = this.turns % 2 ? [high - low, right - left] : [right - left, high - low];
    const fit = Math.max(Math.min((width - 2 * MARGIN.x) / wide, (height - FOOT - 2 * MARGIN.y) / tall), 1e-6);
    return new DOMMatrix()
      .translate(width / 2 + this.shift[0], (height - FOOT + MARGIN.y) / 2 + this.shift[1])
      .scale(fit * this.zoom, -fit * this.zoom)
      .rotate(90 * this.turns)
      .translate(-(left + right) / 2, -(low + high) / 2);
  }

  get pixel() {
    const { a, b } = this.matrix;
    return 1 / Math.hypot(a, b);
  }

  /** Zoom, keeping a point of the screen in place. */
  magnify(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    const held = this.matrix.inverse().transformPoint({ x, y });
    this.zoom = clamp(this.zoom * factor, 1, MOST_ZOOM);
    const moved = this.matrix.transformPoint(held);
    this.pan(x - moved.x, y - moved.y);
    this.canvas.classList.toggle("zoomed", this.zoom > 1);
  }

  pan(dx, dy) {
    const reach = [this.canvas.clientWidth, this.canvas.clientHeight].map((size) => (size * (this.zoom - 1)) / 2);
    this.shift = [dx, dy].map((move, k) => clamp(this.shift[k] + move, -reach[k], reach[k]));
  }

  turn() {
    this.turns = (this.turns + 1) % 4;
    this.shift = [0, 0];
  }

  /** `chosen` is a plug or slug to outline. */
  draw(frame, chosen) {
    const { context, width, height } = freshContext(this.canvas), { matrix, pixel, drawing } = this;
    context.save();
    context.transform(matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f);
    drawing.draw(context, frame, pixel, chosen);
    context.restore();
    this.#labels(context, matrix);
    if (this.zoom > 1) context.clearRect(0, height - FOOT + 8, width, FOOT);
    this.#gravity(context, matrix, frame.time, 28, height - 19);
    const bar = roundBelow(70 * pixel), end = width - 18, start = end - bar / pixel, y = height - 14;
    stroke(context, polyline([[start, y - 4], [start, y], [end, y], [end, y - 4]]), MUTED, 1.2);
    write(context, `${+(bar * 1e3).toPrecision(3)} mm`, end, y - 13, MUTED, "right");
  }

  #labels(context, matrix) {
    const { heaters, coolers, plate, thermocouples, bounds } = this.device, { colours } = this.drawing;
    for (const [name, rectangles] of [["heater", heaters], ["cooler", coolers]]) {
      const largest = rectangles.slice(0, 1).map(([left, right]) => [left, right, bounds[2], bounds[3]]);
      for (const [left, right, low, high] of plate ? rectangles : largest) {
        const [a, b] = [{ x: left, y: low }, { x: right, y: high }].map((corner) => matrix.transformPoint(corner));
        const beside = !plate && this.turns % 2;
        context.save();
        if (beside) context.translate(Math.min(a.x, b.x) - 11, (a.y + b.y) / 2);
        else context.translate((a.x + b.x) / 2, Math.min(a.y, b.y) - 11);
        context.rotate(beside ? -Math.PI / 2 : 0);
        this.#badge(context, name, 0, 0, colours[name]);
        context.restore();
      }
    }
    for (const [name, ...place] of thermocouples) {
      const { x, y } = matrix.transformPoint({ x: place[0], y: place[1] }), dot = new Path2D();
      dot.arc(x, y, 2, 0, 2 * Math.PI);
      stroke(context, dot, INK, 9);
      stroke(context, dot, "#fff", 7.5);
      stroke(context, dot, this.lines.find((line) => line.name === `thermocouple_${name}`)?.colour ?? MUTED, 4.5);
      this.#badge(context, name, x, y + 16, INK);
    }
  }

  #badge(context, text, x, y, colour) {
    const { width } = context.measureText(text);
    context.fillStyle = "#ffffffe6";
    context.beginPath();
    context.roundRect(x - width / 2 - 3, y - 8, width + 6, 15, 4);
    context.fill();
    write(context, text, x, y, colour);
  }

  #gravity(context, matrix, time, x, y) {
    const { rows, normal, shaken } = this.device.gravity;
    const k = bisect((n) => rows[n][0], time, 0, rows.length), from = rows[k], to = rows[k + 1] ?? from;
    const share = clamp((time - from[0]) / (to[0] - from[0] || 1), 0, 1);
    const [gx, gy] = [1, 2].map((axis) => from[axis] + share * (to[axis] - from[axis])), size = Math.hypot(gx, gy);
    context.save();
    context.translate(x, y);
    if (size) {
      context.rotate(Math.atan2(matrix.b * gx + matrix.d * gy, matrix.a * gx + matrix.c * gy));
      stroke(context, new Path2D("M-12 0H12M6 -5L12 0L6 5"), INK, 1.8);
    } else if (normal) {
      stroke(context, new Path2D("M-8 0a8 8 0 1 0 16 0a8 8 0 1 0 -16 0M-5 -5L5 5M-5 5L5 -5"), INK, 1.4);
    }
    context.restore();
    const within = `gravity ${fixed(size, 2, "m/s²")}${normal ? " in the plane" : ""}`;
    const text = size ? within : normal ? "level: gravity is through the plane" : "weightless";
    write(context, text + (shaken ? ", shaken" : ""), x + 18, y, MUTED, "left");
  }
}
