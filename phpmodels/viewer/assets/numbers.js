// Small helpers for numbers, elements and canvases.

const FONT = "12px system-ui, sans-serif";
const INK = "#1b2330", MUTED = "#5b6675";

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const wrap = (value, period) => value - period * Math.floor(value / period);
const fixed = (value, digits, unit) => (Number.isFinite(value) ? `${value.toFixed(digits)} ${unit}` : "–");
const degrees = (kelvin, { zero, unit }, digits = 2) => fixed(kelvin - zero, digits, unit);
const byId = (id) => document.getElementById(id);

/** The last index in [from, to) whose key is at most `value`, or else `from`. */
function bisect(key, value, from, to) {
  while (to - from > 1) {
    const middle = (from + to) >> 1;
    if (key(middle) <= value) from = middle;
    else to = middle;
  }
  return from;
}

/** The index in [from, to) of the closest value in an ascending array. */
function nearest(values, value, from = 0, to = values.length) {
  const below = bisect((k) => values[k], value, from, to);
  return below + 1 < to && values[below + 1] - value < value - values[below] ? below + 1 : below;
}

/** The largest of 1, 2 or 5 times a power of ten that is at most `limit`. */
function roundBelow(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}

/** A new element. Strings among its children stay text. */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** The cleared context of a canvas, in CSS pixels, at the screen's resolution. */
function freshContext(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [columns, rows] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.font = FONT;
  context.lineJoin = "round";
  return { context, width, height };
}

function polyline(points, path = new Path2D()) {
  points.forEach(([x, y], k) => (k ? path.lineTo(x, y) : path.moveTo(x, y)));
  return path;
}

function stroke(context, path, colour, width) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.stroke(path);
}

function write(context, text, x, y, colour = MUTED, align = "center") {
  Object.assign(context, { fillStyle: colour, textAlign: align, textBaseline: "middle" });
  context.fillText(text, x, y);
}
