// A chart with a cursor: the envelope of the whole run, or a close-up of every frame near the cursor.

const PLOT = { left: 50, right: 10, top: 8, bottom: 20 };
const CLOSE_UP_FRAMES = 400;

class Chart {
  constructor(run, panel, seek) {
    Object.assign(this, { run, panel, canvas: element("canvas"), readings: panel.lines.map(() => element("b")) });
    [this.zero, this.unit] = panel.unit === "K" ? [run.temperature_scale.zero, run.temperature_scale.unit] : [0, panel.unit];
    const keys = panel.lines.map((line, k) => {
      const swatch = element("i");
      swatch.style.borderTop = `3px ${line.dashed ? "dotted" : "solid"} ${line.colour}`;
      this.readings[k].dataset.series = line.name;
      return element("span", swatch, `${line.label} `, this.readings[k]);
    });
    const caption = element("figcaption", element("strong", `${panel.title}, ${this.unit}`), ...keys);
    this.figure = element("figure", caption, element("div", this.canvas));
    let grabbed = null; // The span at the press, since a close-up moves under the pointer.
    const follow = (event) => {
      const share = (event.offsetX - PLOT.left) / (this.canvas.clientWidth - PLOT.left - PLOT.right);
      if (grabbed && event.buttons) seek(grabbed[0] + clamp(share, 0, 1) * (grabbed[1] - grabbed[0]));
    };
    this.canvas.onpointerdown = (event) => {
      grabbed = this.span;
      this.canvas.setPointerCapture(event.pointerId);
      follow(event);
    };
    this.canvas.onpointermove = follow;
    this.canvas.onlostpointercapture = () => (grabbed = null);
  }

  /** `near` holds the blocks around the frame for a close-up, and is otherwise null. */
  draw(frame, near) {
    const { context, width, height } = freshContext(this.canvas);
    const { time, lines, span } = near ? this.#closeUp(frame, near) : this.#wholeRun();
    const [low, high] = this.#range(lines), right = width - PLOT.right, floor = height - PLOT.bottom;
    const x = (t) => PLOT.left + ((right - PLOT.left) * (t - span[0])) / (span[1] - span[0]);
    const y = (value) => floor - ((floor - PLOT.top) * (value - this.zero - low)) / (high - low);
    this.span = span;
    context.fillStyle = "#f3f5f8"; // The time that the means leave out.
    context.fillRect(PLOT.left, PLOT.top, clamp(x(this.run.discard), PLOT.left, right) - PLOT.left, floor - PLOT.top);
    for (const tick of ticks(low, high, (floor - PLOT.top) / 40)) {
      const level = y(tick + this.zero);
      stroke(context, polyline([[PLOT.left, level], [right, level]]), "#e1e5eb", 1);
      write(context, tick, PLOT.left - 6, level, MUTED, "right");
    }
    for (const tick of ticks(...span, width / 130)) {
      write(context, `${tick} s`, Math.min(x(tick), width - 18), floor + 12);
    }
    context.save();
    context.beginPath();
    context.rect(PLOT.left, 0, right - PLOT.left, floor);
    context.clip();
    for (const line of lines) {
      const points = (values) => time.flatMap((t, k) => (Number.isFinite(values[k]) ? [[x(t), y(values[k])]] : []));
      context.fillStyle = `${line.colour}40`;
      if (!near) context.fill(polyline([...points(line.high), ...points(line.low).reverse()]));
      context.setLineDash(line.dashed ? [4, 3] : []);
      stroke(context, polyline(points(line.mean)), line.colour, 1.2);
    }
    context.restore();
    stroke(context, polyline([[x(frame.time), PLOT.top], [x(frame.time), floor]]), INK, 1.2);
    this.panel.lines.forEach((line, k) => {
      const value = frame.value(line.name), dot = new Path2D();
      this.readings[k].textContent = fixed(value - this.zero, this.unit === "m/s" ? 3 : 1, this.unit);
      dot.arc(x(frame.time), y(value), 1.5, 0, 2 * Math.PI);
      stroke(context, dot, "#fff", 6);
      stroke(context, dot, line.colour, 3.5);
    });
  }

  #wholeRun() {
    const [start, end] = this.run.span;
    return { time: this.run.charts.time, lines: this.panel.lines, span: [start, end > start ? end : start + 1] };
  }

  #closeUp(frame, near) {
    const joined = (name) => near.flatMap((block) => [...block.device[name]]);
    const lines = this.panel.lines.map((line) => {
      const values = joined(line.name);
      return { ...line, low: values, mean: values, high: values };
    });
    const frames = Math.min(CLOSE_UP_FRAMES, 2 * Math.max(...near.map((block) => block.device.time.length)));
    const half = (frames * this.run.interval) / 2;
    return { time: joined("time"), lines, span: [frame.time - half, frame.time + half] };
  }

  #range(lines) {
    const values = lines.flatMap((line) => [...line.low, ...line.high]).filter(Number.isFinite);
    if (!values.length) return [0, 1];
    const low = Math.min(...values), high = Math.max(...values);
    const margin = Math.max(0.06 * (high - low), 1e-3 * Math.abs(high), 1e-4);
    return [low - this.zero - margin, high - this.zero + margin];
  }
}

/** Round numbers from `low` to `high`: at least about `count` of them. */
function ticks(low, high, count) {
  const step = roundBelow((high - low) / Math.max(count, 2)), first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => +((first + k) * step).toPrecision(10));
}
