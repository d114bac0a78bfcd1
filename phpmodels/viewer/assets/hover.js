// The values under the pointer.

const REACH_PIXELS = 4; // beyond the tube's outside

/** What lies at a point of the screen: a title, rows of label and value, and the plug or slug if it is one. */
function inspect(stage, frame, pointer, scale) {
  const { drawing, device } = stage, { x, y } = stage.matrix.inverse().transformPoint(pointer);
  const { position, distance } = drawing.track.locate(x, y);
  const millimetres = (metres) => fixed(metres * 1e3, 1, "mm"), reading = (kelvin) => degrees(kelvin, scale);
  const bare = device.plate && !drawing.showsFluid;
  if (bare || distance > device.outside / 2 + (device.plate ? 1 : REACH_PIXELS) * stage.pixel) {
    const [left, right, low, high] = device.bounds;
    if (!device.plate || x < left || x > right || y < low || y > high) return null;
    const temperature = reading(drawing.plateTemperature(frame, x, y));
    return { title: "Plate", rows: [["temperature", temperature], ["x", millimetres(x)], ["y", millimetres(y)]] };
  }
  const here = (group) => frame.intervals(group).find((one) => wrap(position - one.left, device.length) <= one.length);
  const slug = here("slug"), plug = here("plug"), spot = here("dry_spot");
  const wall = [["wall here", reading(drawing.wallTemperature(frame, position))], ["position", millimetres(position)]];
  if (slug) {
    const rows = [
      ["length", millimetres(slug.length)],
      ["velocity", fixed(slug.velocity, 3, "m/s")],
      ["liquid here", reading(frame.liquidTemperature(slug, position))],
    ];
    return { title: `Liquid slug ${slug.id}`, rows: [...rows, ...wall], chosen: slug };
  }
  if (!plug) return { title: "Tube", rows: wall };
  const rows = [
    ["length", millimetres(plug.length)],
    ["pressure", fixed(plug.pressure / 1e3, 2, "kPa")],
    ["temperature", reading(plug.temperature)],
    ["saturation", reading(plug.saturation_temperature)],
    ["dry spot", millimetres(spot?.length)],
  ];
  return { title: `Vapor plug ${plug.id}`, rows: [...rows, ...wall], chosen: plug };
}

function showTip(tip, found, pointer) {
  tip.hidden = !found;
  if (!found) return;
  const known = found.rows.filter(([, value]) => value !== "–");
  const lines = known.map((row) => element("div", ...row.map((text) => element("span", text))));
  tip.replaceChildren(element("b", found.title), ...lines);
  const place = (at, size, room) => `${Math.max(at + 14 + size > room ? at - 14 - size : at + 14, 0)}px`;
  tip.style.left = place(pointer.x, tip.offsetWidth, tip.parentElement.clientWidth);
  tip.style.top = place(pointer.y, tip.offsetHeight, tip.parentElement.clientHeight);
}
