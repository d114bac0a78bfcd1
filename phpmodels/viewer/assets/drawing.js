// One frame of the device, on a context whose unit is the metre. `pixel` is a pixel's size in metres.

const PIECE_PIXELS = 5; // of tube in one colour
const THINNEST_WALL = 2.2; // in pixels
const HALO = "#2fd0a0"; // behind the plug or slug under the pointer
const MOST_PIECES = 4000;
const PLATE_PIXELS = 256; // along each side of the image that is stretched over a plate

class Drawing {
  showsFluid = true;

  constructor({ device, colours, temperatures }) {
    Object.assign(this, { device, colours, temperatures, track: new Track(device) });
    this.shades = colours.scale.map((rgb) => `rgb(${rgb})`);
    this.tube = polyline(device.path.map(([, x, y]) => [x, y]));
    if (device.plate && device.closed) this.tube.closePath();
  }

  draw(context, frame, pixel, chosen) {
    const { device, colours } = this;
    if (device.plate) this.#plate(context, frame);
    else this.#patches(context, pixel);
    context.setLineDash([4 * pixel, 3 * pixel]);
    stroke(context, polyline(device.link), MUTED, 1.2 * pixel);
    context.setLineDash([]);
    if (chosen) {
      const halo = this.track.trace(new Path2D(), chosen.left, chosen.length);
      stroke(context, halo, HALO, device.outside + 9 * pixel);
    }
    if (!device.plate) this.#wall(context, frame, pixel);
    else if (this.showsFluid) stroke(context, this.tube, colours.outline, device.bore + 1.2 * pixel);
    if (this.showsFluid) this.#fluid(context, frame, pixel);
    if (device.plate) this.#patches(context, pixel);
    if (!device.closed) this.#seals(context, pixel);
  }

  /** Of the conducting wall, or else that of the zone. */
  wallTemperature(frame, position) {
    if (frame.rows("wall")) return frame.temperature("wall", position);
    const { zones } = this.device, arc = wrap(position, this.device.length);
    const zone = zones[bisect((k) => zones[k].start, arc, 0, zones.length)];
    return arc <= zone.end ? frame.value(`${zone.kind}_temperature`) : NaN;
  }

  /** Bilinear between the plate's nodes. */
  plateTemperature(frame, x, y) {
    const rows = frame.rows("plate"), grid = this.device.plate;
    if (!rows) return NaN;
    const [[i, u], [j, v]] = [[grid.x, x], [grid.y, y]].map(([nodes, at]) => {
      const k = bisect((n) => nodes[n], at, 0, nodes.length - 1);
      return [k, (at - nodes[k]) / (nodes[k + 1] - nodes[k])];
    });
    const t = rows.table.temperature, low = rows.from + j * grid.x.length + i, high = low + grid.x.length;
    return (1 - v) * ((1 - u) * t[low] + u * t[low + 1]) + v * ((1 - u) * t[high] + u * t[high + 1]);
  }

  #level(temperature) {
    const [low, high] = this.temperatures, top = this.shades.length - 1;
    return clamp(Math.round((top * (temperature - low)) / (high - low)), 0, top);
  }

  /** Stroke intervals in the colours of `temperature(interval, position)`, with one path for each colour. */
  #shade(context, intervals, temperature, unknown, width, pixel) {
    const longest = Math.max(PIECE_PIXELS * pixel, this.device.length / MOST_PIECES), paths = new Map();
    for (const interval of intervals) {
      const count = Math.ceil(interval.length / longest), piece = interval.length / count;
      const colourOf = (k) => this.shades[this.#level(temperature(interval, interval.left + (k + 0.5) * piece))];
      for (let first = 0, next; first < count; first = next) {
        const colour = colourOf(first);
        for (next = first + 1; next < count && colourOf(next) === colour; ) next++;
        if (!paths.has(colour)) paths.set(colour, new Path2D());
        const overlap = next < count ? pixel : 0; // Pieces that only touched would show a seam.
        this.track.trace(paths.get(colour), interval.left + first * piece, (next - first) * piece + overlap);
      }
    }
    for (const [colour, path] of paths) stroke(context, path, colour ?? unknown, width);
  }

  #wall(context, frame, pixel) {
    const { device, colours } = this, whole = [{ left: this.track.start, length: device.length }];
    const temperature = (_, position) => this.wallTemperature(frame, position);
    const width = clamp(device.bore + 2 * THINNEST_WALL * pixel, device.outside, device.widest);
    stroke(context, this.tube, `${colours.outline}55`, width + pixel);
    this.#shade(context, whole, temperature, colours.metal, width, pixel);
  }

  #fluid(context, frame, pixel) {
    const { device, colours, track } = this;
    const joined = (group) => frame.intervals(group).reduce((path, one) => track.trace(path, one.left, one.length), new Path2D());
    const films = frame.rows("dry_spot");
    stroke(context, this.tube, films ? colours.film : colours.vapor, device.bore);
    if (films) stroke(context, this.tube, colours.vapor, colours.core * device.bore);
    stroke(context, joined("dry_spot"), colours.dry, device.bore);
    const temperature = (slug, position) => frame.liquidTemperature(slug, position);
    if (device.plate) stroke(context, joined("slug"), colours.slug_on_plate, device.bore);
    else this.#shade(context, frame.intervals("slug"), temperature, colours.liquid, device.bore + 0.4 * pixel, pixel);
    if (Number.isFinite(frame.value("displacement"))) this.#markers(context, frame.value("displacement"), pixel);
  }

  #seals(context, pixel) {
    const { track, device } = this, path = new Path2D(), thickness = 2 * pixel;
    for (const left of [0, device.length - thickness]) track.trace(path, left, thickness);
    stroke(context, path, this.colours.outline, Math.max(device.outside, device.bore + 2 * THINNEST_WALL * pixel));
  }

  /** For a model that moves its fluid as one body: a dot for each zone, displaced from the zone's start. */
  #markers(context, displacement, pixel) {
    context.fillStyle = this.colours.outline;
    for (const { start } of this.device.zones) {
      context.beginPath();
      context.arc(...this.track.point(start + displacement), Math.max(this.device.bore / 2, 3 * pixel), 0, 2 * Math.PI);
      context.fill();
    }
  }

  #patches(context, pixel) {
    const { device, colours } = this;
    for (const [rectangles, colour] of [[device.heaters, colours.heater], [device.coolers, colours.cooler]]) {
      for (const [left, right, low, high] of rectangles) {
        const path = new Path2D();
        path.roundRect(left, low, right - left, high - low, device.plate ? 0 : 6 * pixel);
        context.fillStyle = `${colour}17`;
        if (device.plate) stroke(context, path, "#fff", 4 * pixel);
        else context.fill(path);
        stroke(context, path, device.plate ? colour : `${colour}55`, (device.plate ? 2 : 1) * pixel);
      }
    }
  }

  #plate(context, frame) {
    const [left, right, low, high] = this.device.bounds, rows = frame.rows("plate");
    context.fillStyle = this.colours.metal;
    if (!rows) return context.fillRect(left, low, right - left, high - low);
    if (this.painted?.table !== rows.table || this.painted.from !== rows.from) {
      const image = new ImageData(PLATE_PIXELS, PLATE_PIXELS / 2), { width, height } = image;
      for (let k = 0; k < width * height; k++) {
        const x = left + ((right - left) * ((k % width) + 0.5)) / width;
        const y = low + ((high - low) * (Math.floor(k / width) + 0.5)) / height;
        image.data.set(this.colours.scale[this.#level(this.plateTemperature(frame, x, y))] ?? [], 4 * k);
        image.data[4 * k + 3] = 255;
      }
      this.painted = { ...rows, canvas: Object.assign(element("canvas"), { width, height }) };
      this.painted.canvas.getContext("2d").putImageData(image, 0, 0);
    }
    context.drawImage(this.painted.canvas, left, low, right - left, high - low);
  }
}
